"""What a map gives for one site, and how far that can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.places.outlines import is_oceanic
from abalo.zoning.contours import ContourMap, Offset, Published


@dataclass(frozen=True)
class Reading:
    """A zone and ag with their basis. `low` and `high` are the zone and ag at the ends of the uncertainty.

    `is_contradicted` marks a stated value under what the code or its own map allows.
    """

    zone: str
    ag_g: float
    basis: str
    low: tuple[str, float]
    high: tuple[str, float]
    steps: tuple[Step, ...] = ()
    is_contradicted: bool = False

    @classmethod
    def exact(cls, zone: str, ag_g: float, basis: str) -> "Reading":
        return cls(zone, ag_g, basis, (zone, ag_g), (zone, ag_g))

    def severe(self) -> "Reading":
        return replace(self, zone=self.high[0], ag_g=self.high[1])


def read_map(
    zoning: ContourMap, lat: float, lon: float, states: Sequence[str], code_id: str | None, notes: Notes
) -> Reading | None:
    """None where the map is not known. Of several `states` that may hold the point, the severest counts."""
    if code_id and code_id in zoning.published:
        return _published(zoning, zoning.published[code_id], lat, lon, notes)
    kinds = [
        next((kind for kind, listed in zoning.coverage.items() if state in listed), "") for state in states
    ]
    if not kinds or is_oceanic(lon) or not {"fitted", "extrapolated", "zone_0_inferred"}.issuperset(kinds):
        return None
    lowest = zoning.contours[0]
    inferred = Reading.exact(lowest.zone_right, lowest.ag_g, "inferred")
    if set(kinds) == {"zone_0_inferred"}:
        return inferred
    reading = _from_lines(zoning, lat, lon, kinds[0] == "fitted", notes)
    return inferred if kinds[0] == "zone_0_inferred" and reading.high == inferred.high else reading


def _published(zoning: ContourMap, town: Published, lat: float, lon: float, notes: Notes) -> Reading:
    for contour in zoning.contours:
        if contour.offset(lat, lon).in_doubt:
            notes.warn("published-near-line", zones=[contour.zone_right, contour.zone_left], zone=town.zone)
    _note_last_line(zoning, town.zone, notes)
    return Reading.exact(town.zone, town.ag_g, "published")


def _from_lines(zoning: ContourMap, lat: float, lon: float, fitted: bool, notes: Notes) -> Reading:
    offsets = [contour.offset(lat, lon) for contour in zoning.contours]
    zone, ag_g = zoning.between([offset.km for offset in offsets])
    low = zoning.between([offset.low for offset in offsets])
    high = zoning.between([offset.high for offset in offsets])
    if fitted and low[0] == high[0] and all(offset.fitted for offset in offsets):
        low = high = zone, ag_g
    _note_last_line(zoning, high[0], notes)
    basis = "interpolated" if fitted else "extrapolated"
    return Reading(zone, ag_g, basis, low, high, _interpolation(zoning, offsets, ag_g))


def _note_last_line(zoning: ContourMap, zone: str, notes: Notes) -> None:
    last = zoning.contours[-1]
    if zone == last.zone_left:
        notes.info("beyond-last-line", zone=zone, ag_g=last.ag_g)


def _interpolation(zoning: ContourMap, offsets: Sequence[Offset], ag_g: float) -> tuple[Step, ...]:
    index = max((index for index, offset in enumerate(offsets) if offset.km >= 0), default=len(offsets))
    if index + 1 >= len(offsets):
        return ()
    values = {
        "a_1": zoning.contours[index].ag_g,
        "a_2": zoning.contours[index + 1].ag_g,
        "d_1": offsets[index].km,
        "d_2": -offsets[index + 1].km,
    }
    return (Step("interpolation", "a_g = a_1 + (a_2 - a_1) * (d_1 / (d_1 + d_2))", values, ag_g, "g"),)
