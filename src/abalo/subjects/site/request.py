"""What a user says of a site, in a building file or on the command line."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from abalo.codes.common.base import TYPES, Code
from abalo.core.coordinates import read_pair
from abalo.core.notes import InputError, Where
from abalo.core.quantities import Measure, QuantityReader, split_quantity
from abalo.core.text import fold, shorten
from abalo.core.units import ACCELERATION, NUMBER, TIME, G
from abalo.formats import shapes
from abalo.formats.choices import choose
from abalo.formats.files import relative_path
from abalo.formats.shapes import like
from abalo.places.countries import is_in_either, refuse_a_slip

AG = Measure(ACCELERATION, (0.001 * G, G))
# Not rules, but the values past which a unit is doubted. The zones of Portugal have from 0.35 to 2.5 m/s² (0.25 g).
_MOST_USUAL_IN_PORTUGAL_G = 0.3
_MOST_USUAL_IN_EUROPE_G = 0.5
AG_CHOICES = ("severe", "estimate")
SPECTRAL = Measure(ACCELERATION, (0.001 * G, 5 * G), (0.01 * G, 3.5 * G))
# The values that ASCE 7 takes from its maps, by key.
MAPPED = {
    "ss": SPECTRAL,
    "s1": SPECTRAL,
    "sds": SPECTRAL,
    "sd1": SPECTRAL,
    "tl": Measure(TIME, (1, 100), (2, 20), bare="s"),
}
SYSTEM_FACTOR = Measure(NUMBER, (1, 12), bare="")


@dataclass(frozen=True)
class SiteRequest:
    """What a user says of a site, before a map or a borehole log is read.

    Attributes:
        where: Gives the place of a field in the user's input, for a message.
        folder: The folder that paths are relative to.
        at: Latitude and longitude, in degrees.
        zone: The zone, as it was written.
        soil: The soil class, as it was written.
        map: A zoning map's file, or the edition whose shipped map is wanted.
        ag_by_type: ag in g for each of Eurocode 8's types of action.
        only: The one type of action that is wanted.
        values: The values of `MAPPED` that are given, in g and s.
    """

    where: Callable[[str], Where]
    folder: Path
    place: str | None = None
    at: tuple[float, float] | None = None
    ag_g: float | None = None
    zone: object = None
    soil: object = None
    logs: tuple[str, ...] = ()
    map: str | None = None
    ag_by_type: Mapping[str, float] = field(default_factory=dict)
    only: str | None = None
    values: Mapping[str, float] = field(default_factory=dict)

    def path(self, written: str) -> Path:
        """Return the path of a file that the request names."""
        return relative_path(self.folder, written)


@like(shapes.POINT)
def read_site_point(raw: object, *_: object) -> tuple[float, float]:
    """Return the latitude and longitude of a site in Brazil or Portugal, from a pair or from text.

    >>> read_site_point("-4.56,-37.77"), read_site_point("4,56 S; 37,77 O")
    ((-4.56, -37.77), (-4.56, -37.77))
    """
    lat, lon = read_pair(raw)
    refuse_a_slip(lat, lon)
    if not is_in_either(lat, lon):
        raise InputError("point-abroad", lat=lat, lon=lon)
    if lon > 180:
        lon -= 360
    return lat, lon


def doubt_ag_in_g(written: object, default_unit: str | None, code: Code, where: Where) -> None:
    """Doubt an agR of Eurocode 8 that is too high in g, and would be usual as the same number of m/s².

    The national annexes give agR in m/s². `written` is the value as the user wrote it, and it has been accepted.
    `default_unit` is that of a number with none.
    """
    if "type" not in code.keys:
        return
    _, unit = split_quantity(str(written))
    if ACCELERATION.factor(unit or default_unit or "") != G:
        return
    ag_g = QuantityReader().read(written, AG, default_unit, where) / G
    most_g = _MOST_USUAL_IN_PORTUGAL_G if code.country else _MOST_USUAL_IN_EUROPE_G
    if ag_g > most_g:
        code.book.notes.doubt("agr-in-g", where, ag_g=ag_g, ag_m_s2=G * ag_g)


def read_soil(raw: object, code: Code, where: Where) -> str:
    """Return the code's soil class that a text such as ``classe D`` names.

    A class that needs a study of the site is refused.
    """
    name = re.sub(r"^(classe?|solo|soil|ground|terreno|tipo|type) ", "", fold(shorten(raw)))
    if name in code.terms.special_soils:
        raise InputError("class-f" if name == "f" else "ground-special", where)
    if name.upper() in code.soils:
        return choose(name, sorted(code.soils), where)
    return choose(raw, sorted(code.soils), where)


def read_zone(raw: object, code: Code, where: Where) -> str:
    """Return the code's zone that a text such as ``2`` or ``zona 2`` names."""
    spellings = {}
    for word in ("zone", "zona"):
        for zone in code.zones:
            spellings[f"{word} {zone}"] = zone
    return choose(raw, code.zones, where, spellings)


def read_zones(raw: object, code: Code, where: Where) -> tuple[str, ...]:
    """Return the zones in a text such as ``1.3, 2.3``, which has one for each type of action."""
    numbers = re.findall(r"\d[.,]\d+|\d+", str(raw)) or [raw]
    zones = [read_zone(number, code, where) for number in numbers]
    return tuple(dict.fromkeys(zones))


@like(shapes.Choice(("1", "2"), "choice.action"))
def read_type(raw: object, *_: object) -> str:
    """Return the type of Eurocode 8's action that a text such as ``1`` or ``tipo 1`` names."""
    spellings = {}
    for name in TYPES:
        number = name[-1]
        spellings[number] = name
        spellings[f"tipo{number}"] = name
    return choose(raw, TYPES, None, spellings)


def in_g(values_si: Mapping[str, float | None]) -> dict[str, float]:
    """Return the values of `MAPPED` that are given, with accelerations in g. The period TL stays in s."""
    values = {}
    for key, value in values_si.items():
        if value is None:
            continue
        values[key] = float(value) if key == "tl" else value / G
    return values


def read_use(raw: object, code: Code, where: Where) -> str:
    """Return the code's category of use that a name, or its number from 1, stands for."""
    by_number = {str(number): use for number, use in enumerate(code.uses, 1)}
    return choose(raw, code.uses, where, by_number)
