"""What the map draws: the outlines, the towns, and the zones of both countries."""

from functools import cache
from pathlib import Path
from typing import TypedDict

from abalo.codes import CODES, ZONED
from abalo.codes.common.base import TYPES
from abalo.codes.ec8.clauses import AGR_M_S2
from abalo.codes.ec8.siting import zones_by_concelho
from abalo.core.language import Translator
from abalo.core.notes import InputError, Notes, Where
from abalo.places import portugal
from abalo.places.gazetteer import municipalities
from abalo.places.outlines import Rings, outlines
from abalo.subjects.site.request import SiteRequest
from abalo.subjects.site.resolve import find_map
from abalo.web.site.places import Town, as_town
from abalo.web.site.shading import Cell, zone_cells
from abalo.web.state import Form, ServerState, StepForm
from abalo.zoning.shipped import shipped_map


class ZonesForm(StepForm):
    """The site's code, and the zoning map that it names, if any."""

    code: str
    map: str = ""


class MapDrawing(TypedDict):
    """What the map draws for every site.

    Attributes:
        concelho_zones: Each concelho's zones, by its label and the type of action. One that it lacks is "".
        portuguese_zones: The zones of each type of action, from the mildest to the severest.
    """

    brazil: Rings
    portugal: Rings
    abroad: Rings
    towns: list[Town]
    concelho_zones: dict[str, dict[str, str]]
    portuguese_zones: dict[str, list[str]]


class Shading(TypedDict):
    """Brazil's zones on one map: all `zones` from the mildest up, the `cells` of each, and the map's `lines`."""

    zones: list[str]
    cells: dict[str, list[Cell]]
    lines: Rings
    caption: str


def map_drawing(_: ServerState, form: Form) -> MapDrawing:
    """Return what the map draws for every site."""
    return _map_drawing()


def map_shading(state: ServerState, form: ZonesForm) -> Shading:
    """Return Brazil's zones on the map that a step uses."""
    folder = state.project(form).folder
    job_file = state.step(form).job_file
    if job_file:
        folder = (folder / job_file).parent
    with state.reading(form):
        return shading(form.code, form.map, folder, form.t)


def shading(code_id: str, map_name: str, folder: Path, t: Translator) -> Shading:
    """Return Brazil's zones on the map that is named, or else on the code's own. With no map, nothing is shaded."""
    edition = _zoned_edition(code_id)
    if edition is None:
        return _unshaded(t("page.site-code-has-no-map"))
    code = ZONED[edition]({}, Notes())
    request = SiteRequest(where=lambda _: Where(), folder=folder, map=map_name or None)
    try:
        zoning, _ = find_map(request, code)
    except InputError as error:
        if error.code == "no-map":
            return _unshaded(t("page.site-edition-has-no-map"))
        return _unshaded(t("page.site-map-unread"))

    lines = []
    for contour in zoning.contours:
        for stretch in contour.stretches:
            lines.append(stretch.points.round(4).tolist())
    if zoning.shipped:
        cells = _shipped_cells(zoning.edition)
        caption = t("page.site-shipped-map", code=ZONED[zoning.edition]({}, Notes()).title)
    else:
        cells = zone_cells(zoning)
        caption = t("page.site-own-map", name=map_name)
    return Shading(zones=list(code.zones), cells=cells, lines=lines, caption=caption)


def _zoned_edition(code_id: str) -> str | None:
    """Return the edition whose map a code reads, or None if it reads none."""
    if code_id in ZONED:
        return code_id
    if code_id in CODES:
        return CODES[code_id]({}, Notes()).parent
    return None


def _unshaded(caption: str) -> Shading:
    return Shading(zones=[], cells={}, lines=[], caption=caption)


@cache
def _shipped_cells(edition: str) -> dict[str, list[Cell]]:
    return zone_cells(shipped_map(edition))


@cache
def _map_drawing() -> MapDrawing:
    towns = [as_town(municipality) for municipality in municipalities()]
    concelho_zones = {}
    for concelho in portugal.concelhos():
        towns.append(as_town(concelho))
        listed = zones_by_concelho()[concelho.code_id]
        concelho_zones[concelho.full_label] = {action: listed[action] for action in TYPES}
    portuguese_zones = {}
    for action in TYPES:
        # A zone's first digit is its type of action.
        zones = [zone for zone in AGR_M_S2 if zone[0] == action[-1]]
        portuguese_zones[action] = sorted(zones, key=AGR_M_S2.__getitem__)
    return MapDrawing(
        brazil=_rings("states"),
        portugal=portugal.outline(),
        abroad=_rings("countries"),
        towns=towns,
        concelho_zones=concelho_zones,
        portuguese_zones=portuguese_zones,
    )


def _rings(kind: str) -> Rings:
    """Return the rings of all outlines of one kind: ``"states"`` or ``"countries"``."""
    rings = []
    for shape in outlines()[kind].values():
        rings.extend(shape)
    return rings
