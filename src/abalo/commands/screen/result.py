"""The result of `abalo screen`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from abalo.codes.common.rules import Rule
from abalo.commands.screen.ranking import Ranking
from abalo.commands.screen.seismicity import Seismicity
from abalo.commands.screen.sites import Sites
from abalo.commands.screen.vulnerability import Vulnerability
from abalo.core.notes import Note
from abalo.core.records import internal
from abalo.formats.output import json_pieces, rows_of
from abalo.formats.tables.long_tables import Cells
from abalo.results.result import Result
from abalo.screening.stock import Capacity, Stock


@dataclass(frozen=True, eq=False)
class Working:
    """All that the sheet of any one building is drawn from."""

    stock: Stock
    capacity: Capacity
    sites: Sites
    seismicity: Seismicity
    tau_mpa: Mapping[str, float]


@dataclass(frozen=True)
class ScreenResult(Result):
    """`buildings` lists those to visit first, and then the others from the most vulnerable.

    Tables: ``ranking``, ``vulnerability`` and ``vulnerability-places``.
    """

    code: str
    method: str
    tau_mpa: Mapping[str, float]
    counts: Mapping[str, int]
    buildings: Ranking
    vulnerability: Vulnerability | None
    notes: tuple[Note, ...]
    name: str = internal()
    rules: tuple[Rule, ...] = internal()
    addresses: Cells = internal()
    working: Working = internal()
    sheets: tuple[int, ...] = internal()
    inputs: tuple[Path, ...] = internal()

    @property
    def needs_attention(self) -> bool:
        """Return whether some building does not pass."""
        return self.counts["pass"] < len(self.buildings)

    def _without_buildings(self, lang: str) -> dict[str, Any]:
        return Result.to_dict(replace(self, buildings=None), lang=lang)  # type: ignore[arg-type]

    def to_dict(self, *, lang: str = "en") -> dict[str, Any]:
        """Return the content of the JSON, with its messages in the language `lang`."""
        table = self.buildings.table(lang)
        table["flags"] = [list(flags) for flags in table["flags"]]
        return self._without_buildings(lang) | {"buildings": list(rows_of(table))}

    def to_json(self, *, lang: str = "en") -> str:
        """Return the text of the JSON, with its messages in the language `lang`."""
        return b"".join(self.json_file(lang)).decode()

    def json_file(self, lang: str) -> Iterator[bytes]:
        """Return the JSON in pieces, with one building to a line."""
        document = self._without_buildings(lang)
        document["buildings"] = rows_of(self.buildings.table(lang))
        document["notes"] = iter(document["notes"])
        return json_pieces(document)
