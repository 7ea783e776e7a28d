"""The choices that a form offers, each with its label."""

from functools import cache
from typing import TypedDict

from abalo.codes import CODES
from abalo.codes.common.base import Code
from abalo.core.language import Translator
from abalo.core.notes import Notes
from abalo.formats import shapes
from abalo.gmpe.published import published
from abalo.places.gazetteer import states
from abalo.results.working import spoken
from abalo.zoning.shipped import SHIPPED

SUBJECTS_OF_CODES = ("soil", "use", "system", "method")
"""The subjects of which each code has a list of its own."""


class Option(TypedDict):
    """One choice: what is written in the file, and what the user sees."""

    value: str
    label: str


@cache
def editions() -> dict[str, Code]:
    """Return every code by the id of its edition, to be asked what it offers."""
    return {edition: build({}, Notes()) for edition, build in CODES.items()}


def _option(value: str, label: str) -> Option:
    return Option(value=value, label=label[:1].upper() + label[1:])


def stated_options(choice: shapes.Choice, t: Translator) -> list[Option]:
    """Return the values of a choice. One that has no message is its own label, as an axis is."""
    options = []
    for value in choice.values:
        if t.has(f"{choice.words}.{value}"):
            options.append(_option(value, t(f"{choice.words}.{value}")))
        else:
            options.append(Option(value=value, label=value))
    return options


def offered_options(subject: str, t: Translator) -> list[Option]:
    """Return the shipped maps, the published equations, or the states of Brazil and the whole country."""
    if subject == "map":
        return stated_options(shapes.Choice(list(SHIPPED), "choice.map"), t)
    if subject == "equation":
        return stated_options(shapes.Choice(list(published()), "choice.equation"), t)
    assert subject == "state"
    options = [_option("BR", t("word.brazil"))]
    for letters, name in states().items():
        options.append(_option(letters, name))
    return options


def options_of_code(subject: str, edition: str, t: Translator) -> list[Option]:
    """Return a code's soils, uses, systems or methods, in its own terms."""
    code = editions()[edition]
    in_its_terms = spoken(t, code.terms)
    if subject == "soil":
        return [_option(soil, f"{soil}: " + in_its_terms(f"soil.{soil}")) for soil in sorted(code.soils)]
    if subject == "use":
        family = edition.partition(":")[0]
        return [_option(use, f"{use}: " + t(f"use-of.{family}-{use}")) for use in code.uses]
    if subject == "system":
        return stated_options(shapes.Choice(list(code.systems), "system"), in_its_terms)
    return stated_options(shapes.Choice(list(code.methods), "method"), in_its_terms)
