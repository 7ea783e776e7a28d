"""Portugal's concelhos, found by name or by DICO code."""

import csv
import json
import re
from dataclasses import dataclass
from functools import cache, cached_property

from abalo.core.notes import InputError
from abalo.core.text import fold, nearest, shorten
from abalo.places.gazetteer import DATA

_REGIONS = {"azores": ("acores", "azores"), "madeira": ("madeira",), "mainland": ("continente", "mainland")}
# West, east, south and north.
_WATERS = {"azores": (-34, -22, 35, 42), "madeira": (-19, -14.5, 29.8, 34.5)}
_COUNTRY = ("portugal", "pt")


@dataclass(frozen=True)
class Concelho:
    """`district` is the island in the Azores and Madeira. `region` is ``mainland``, ``azores`` or ``madeira``."""

    code_id: str
    name: str
    district: str
    region: str
    other_name: str
    lat: float | None
    lon: float | None

    @property
    def label(self) -> str:
        return self.name if self.name == self.district else f"{self.name}, {self.district}"

    @cached_property
    def spellings(self) -> set[str]:
        """Its names, alone and with each way of saying where it is."""
        areas = (self.district, re.sub(r"^Ilha (d[aeo]s? )?", "", self.district), *_REGIONS[self.region])
        endings = [f"{area} {country}" for area in ("", *areas) for country in ("", *_COUNTRY)]
        return {
            _key(f"{name} {ending}") for name in (self.name, self.other_name) if name for ending in endings
        }


def _key(text: str) -> str:
    words = re.sub(r"\bs\b", "sao", fold(text)).split()
    return "".join(word for word in words if word not in ("de", "do", "da", "dos", "das"))


@cache
def concelhos() -> tuple[Concelho, ...]:
    with (DATA / "concelhos.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return tuple(
        Concelho(
            code, name, district, region, other, float(lat) if lat else None, float(lon) if lon else None
        )
        for code, name, district, region, other, lat, lon in rows
    )


def islands_at(lon: float, lat: float) -> str | None:
    """The archipelago in whose waters a point is.

    >>> islands_at(-25.67, 37.74), islands_at(343.1, 32.65), islands_at(-9.1, 38.7)
    ('azores', 'madeira', None)
    """
    lon = (lon + 180) % 360 - 180
    return next((name for name, (w, e, s, n) in _WATERS.items() if w <= lon <= e and s <= lat <= n), None)


def outline() -> list[list[list[float]]]:
    """Rings of longitude and latitude."""
    rings: list[list[list[float]]] = json.loads((DATA / "portugal.json").read_text(encoding="utf-8"))
    return rings


@cache
def _beginnings() -> list[tuple[tuple[str, str], Concelho]]:
    return [((_key(one.name), _key(one.other_name or one.name)), one) for one in concelhos()]


def named(text: str) -> list[Concelho]:
    """A code that has lost its leading zero, as spreadsheets do, is still known."""
    if text.strip().isdecimal():
        return [one for one in concelhos() if one.code_id == text.strip().zfill(4) and len(text.strip()) > 2]
    key = _key(text[:200])
    return [one for starts, one in _beginnings() if key.startswith(starts) and key in one.spellings]


def find_concelho(text: str) -> Concelho:
    """
    >>> find_concelho("lagoa (São Miguel)").code_id, find_concelho("101").name
    ('4201', 'Águeda')
    """
    found, shown = named(text), shorten(text.strip())
    if len(found) > 1:
        raise InputError(
            "ambiguous-concelho", value=shown, candidates=[f'"{one.label}" ({one.code_id})' for one in found]
        )
    if found:
        return found[0]
    if alike := nearest(shown, [one.name for one in concelhos()], 70):
        raise InputError("misspelt-choice", value=shown, nearest=alike)
    raise InputError("unknown-concelho", value=shown)
