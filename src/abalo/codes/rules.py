"""How far each rule is known, and which rules one run has used."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from abalo.core.formulas import Step
from abalo.core.language import Word
from abalo.core.notes import Notes

Standing = Literal["printed", "seen", "earlier-edition", "unconfirmed", "convention"]


@dataclass(frozen=True)
class Setting:
    """A value that the user may replace, within limits."""

    default: float
    low: float
    high: float


@dataclass(frozen=True)
class Rule:
    """Its words are under ``rule.<id>`` in the catalogues."""

    id: str
    standing: Standing
    clause: str | None = None
    settings: Mapping[str, Setting] = field(default_factory=dict)


class Rulebook:
    """The rules of one edition. Citing one records it, and notes it if it is unconfirmed."""

    def __init__(self, rules: Iterable[Rule], overrides: Mapping[str, float], notes: Notes) -> None:
        self.rules = {rule.id: rule for rule in rules}
        self.settings = {name: rule for rule in self.rules.values() for name in rule.settings}
        self.overrides = overrides
        self.notes = notes
        self.used: dict[str, Rule] = {}

    def cite(self, *rule_ids: str) -> None:
        for rule in (self.rules[rule_id] for rule_id in rule_ids):
            self.used[rule.id] = rule
            if rule.standing == "unconfirmed":
                self.notes.info("unconfirmed-rule", rule=Word(f"rule.{rule.id}"))

    def value(self, name: str) -> float:
        """A setting, as the user gave it or else by default."""
        default = self.settings[name].settings[name].default
        if name in self.overrides:
            self.notes.warn("overridden", name=name, value=self.overrides[name], default=default)
        return self.overrides.get(name, default)

    def step(
        self, rule: str, label: str, formula: str, result: Any, unit: str = "", /, **values: Any
    ) -> Step:
        self.cite(rule)
        return Step(label, formula, values, result, unit, rule)

    def close(self) -> tuple[Rule, ...]:
        """The rules used. Those known only from an earlier edition get one note between them."""
        used = tuple(rule for rule in self.rules.values() if rule.id in self.used)
        earlier = [Word(f"rule-name.{rule.id}") for rule in used if rule.standing == "earlier-edition"]
        if earlier:
            self.notes.warn("unconfirmed-for-edition", rules=earlier)
        return used
