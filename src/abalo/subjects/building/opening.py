"""A building's use, site and 3D model, opened under its code."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from abalo.codes import CODES
from abalo.codes.common.base import Code
from abalo.core.notes import InputError, Notes, Where
from abalo.core.units import G
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.building.storeys import weigh_storeys
from abalo.subjects.site.actions import Shaking
from abalo.subjects.site.request import MAPPED, SiteRequest, doubt_ag_in_g, in_g, read_use

if TYPE_CHECKING:
    from abalo.subjects.frame.files import Model


def use_of(building: Building, code: Code) -> str | None:
    """Return the code's category of use that the file names, or None if it names none."""
    stated = building.file.design.use
    if stated is None:
        return None
    return read_use(stated, code, building.where("design.use"))


def open_site(building: Building, code: Code) -> Shaking:
    """Return the building's site under this code, from the file's [site]."""
    _doubt_unit_of_ag(building, code)
    request = site_request(building.file.site, building.path, building.named_folder)
    return Shaking(request, code, use_of(building, code))


def _doubt_unit_of_ag(building: Building, code: Code) -> None:
    written = building.data["site"].get("ag")
    default_unit = building.file.units.get("acceleration")
    if isinstance(written, dict):
        for action, value in written.items():
            doubt_ag_in_g(value, default_unit, code, building.where(f"site.ag.{action}"))
    elif written is not None:
        doubt_ag_in_g(written, default_unit, code, building.where("site.ag"))


def site_request(site: schema.Site, path: Path, folder: Path) -> SiteRequest:
    """Return what [site] says in the file at `path`. The files that it names are sought from `folder`."""
    ag_g = None
    ag_by_type_g = {}
    if isinstance(site.ag, dict):
        ag_by_type_g = {action: ag_m_s2 / G for action, ag_m_s2 in site.ag.items()}
    elif site.ag is not None:
        ag_g = site.ag / G
    return SiteRequest(
        where=lambda name: Where(str(path), f"site.{name}"),
        folder=folder,
        place=site.place,
        at=site.at,
        ag_g=ag_g,
        zone=site.zone,
        soil=site.soil,
        logs=site.logs,
        map=site.map,
        ag_by_type=ag_by_type_g,
        only=site.type,
        values=in_g({key: getattr(site, key) for key in MAPPED}),
    )


def model_of(building: Building, notes: Notes) -> "Model":
    """Return the 3D frame of a building, with its loads and masses. The building's notes are added to `notes`."""
    if building.frame_source is None:
        raise InputError("no-frame", Where(str(building.path)))
    notes.add(*building.notes)
    code = CODES[building.file.design.code](building.overrides, notes)
    storeys = weigh_storeys(building, code, use_of(building, code))
    model = building.frame_source.build(building.file, storeys, code)
    return replace(model, inputs=building.inputs)
