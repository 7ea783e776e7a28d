"""What the user is asked about a paste. The page sends the same paste again, with the answer."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from pydantic import BaseModel

from abalo.core.language import Translator
from abalo.core.text import shorten

_MOST_NAMED = 12


class Answers(BaseModel):
    """The answers that the user has given so far, each under the name of its question."""

    decimal_mark: Literal[".", ","] | None = None
    order: Literal["bottom-up", "top-down"] | None = None
    unknown_columns: Literal["leave-out"] | None = None


class Choice(TypedDict):
    """One answer, and the words on its button."""

    value: str
    label: str


class Question(Exception):
    """Stops the reading of a paste until the user has answered. `name` is a field of `Answers`."""

    def __init__(self, name: str, words: str, choices: list[Choice]) -> None:
        super().__init__(name)
        self.name = name
        self.words = words
        self.choices = choices


def order_question(t: Translator) -> Question:
    """Return the question of which way a table of storeys runs."""
    choices = [
        Choice(value="bottom-up", label=t("paste.lowest-first")),
        Choice(value="top-down", label=t("paste.highest-first")),
    ]
    return Question("order", t("paste.which-order"), choices)


def confirm_left_out(headings: Sequence[str], answers: Answers, t: Translator) -> None:
    """Ask whether to paste without the columns that have these headings, unless there are none or it was answered."""
    if not headings or answers.unknown_columns:
        return
    names = [shorten(heading, 30) for heading in headings[:_MOST_NAMED]]
    if len(headings) > _MOST_NAMED:
        names.append("…")
    choice = Choice(value="leave-out", label=t("paste.leave-out"))
    raise Question("unknown_columns", t("paste.unknown-columns", names=names), [choice])
