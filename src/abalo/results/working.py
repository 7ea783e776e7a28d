"""Blocks that every report has: equations with their clause, notes, and the rules used."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from abalo.codes.common.base import Terms
from abalo.codes.common.rules import Rule
from abalo.core.formulas import Step
from abalo.core.language import Translator
from abalo.core.notes import Note
from abalo.core.units import G
from abalo.reports.document import Block, Bullets, Column, Equation, Heading, Paragraph, Table
from abalo.reports.mathematics import sides

_DOUBTFUL = ("unconfirmed", "earlier-edition")
# The table of rules says the same as these notes.
_IN_RULES_TABLE = "unconfirmed-rule"
_USUAL_PERIODS_S = (0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 5)
_MOST_PERIODS = 30


class Writer:
    """Writes the working of one result in one language."""

    def __init__(self, t: Translator, rules: Sequence[Rule], sources: str = "working.rules-text") -> None:
        """`sources` is the key of the words on where the rules come from."""
        self.t = t
        self.sources = sources
        self.rules = {rule.id: rule for rule in rules}

    def equations(self, steps: Iterable[Step], storey_index: int = -1) -> Iterator[Equation]:
        """Yield each step as an equation. A step over the storeys is worked for the one at `storey_index`."""
        t = self.t
        for step in steps:
            if np.ndim(step.result):
                step = step.at(storey_index)
            label = t(f"step.{step.label}")
            if step.storey:
                label = t("working.at-storey", label=label, storey=step.storey)
            if step.governs:
                label = t("working.governs", label=label)
            yield Equation(label, sides(step, t), self.reference(step.rule))

    def reference(self, rule_id: str | None) -> str:
        """Return a rule's clause, and its standing if that is less than confirmed."""
        if rule_id is None:
            return ""
        rule = self.rules[rule_id]
        parts = []
        if rule.clause:
            parts.append(self.t("working.clause", clause=rule.clause))
        if rule.standing in (*_DOUBTFUL, "convention"):
            parts.append(self.t(f"standing.{rule.standing}"))
        return ", ".join(parts)

    def force(self, force_kn: float) -> str:
        """Return a force as text, in kN and in tf."""
        return self.t("working.force", kn=force_kn, tf=force_kn / G)

    def notes(self, notes: Iterable[Note], severity: str, heading: str, level: int = 1) -> Iterator[Block]:
        """Yield the notes of one severity, if there are any, under the heading whose key is `heading`."""
        messages = [note.text(self.t) for note in notes if note.severity == severity]
        if messages:
            yield Heading(self.t(heading), level)
            yield Bullets(messages)

    def doubts(self, notes: Sequence[Note]) -> Iterator[Block]:
        """Yield the warnings, and then the assumptions."""
        yield from self.notes(notes, "warning", "working.attention")
        yield from self.notes(notes, "info", "working.assumptions")

    def grounds(self, notes: Iterable[Note]) -> Iterator[Block]:
        """Yield the end of a report: the assumptions, then the rules used with the unconfirmed ones first."""
        t = self.t
        assumptions = [note for note in notes if note.code != _IN_RULES_TABLE]
        yield from self.notes(assumptions, "info", "working.assumptions")
        if not self.rules:
            return
        yield Heading(t("working.rules"))
        yield Paragraph(t(self.sources))
        doubtful = [rule for rule in self.rules.values() if rule.standing in _DOUBTFUL]
        others = [rule for rule in self.rules.values() if rule.standing not in _DOUBTFUL]
        if doubtful:
            yield self._rules_table(t("working.unconfirmed-rules"), doubtful)
        if others:
            yield self._rules_table(t("working.other-rules" if doubtful else "working.rules"), others)

    def _rules_table(self, caption: str, rules: Sequence[Rule]) -> Table:
        t = self.t
        columns = [Column(t("column.rule"), [t(rule.words.key) for rule in rules])]
        if any(rule.clause for rule in rules):
            columns.append(Column(t("column.clause"), [rule.clause or "–" for rule in rules]))
        columns.append(Column(t("column.standing"), [t(f"standing.{rule.standing}") for rule in rules]))
        return Table(caption, columns)


def shown_periods(periods_s: Sequence[float]) -> list[float]:
    """Return the periods to show in a table: all of a short list, and the usual ones of a long one."""
    if len(periods_s) <= _MOST_PERIODS:
        return list(periods_s)
    usual_s = [period_s for period_s in periods_s if period_s in _USUAL_PERIODS_S]
    if len(usual_s) > 5:
        return usual_s
    stride = 1 + len(periods_s) // _MOST_PERIODS
    return list(periods_s[::stride])


def spoken(t: Translator, terms: Terms) -> Translator:
    """Return a translator that uses a code's own words and symbols."""
    return Translator(t.lang, terms.dialect, terms.symbols, plain=t.plain)
