"""What the user states of the site and the design, checked as the building file will be."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from abalo.core.notes import InputError, Notes
from abalo.core.version import FORMAT
from abalo.subjects.building.building import Building
from abalo.subjects.building.opening import open_site, use_of
from abalo.subjects.building.systems import read_systems
from abalo.subjects.site.default_code import open_code
from abalo.subjects.site.request import read_soil

# The tables are checked in a building that has only this storey.
_ANY_STOREY = {"height": "3 m", "weight": "1000 kN"}
_LOCATING_KEYS = ("place", "at", "ag", "zone")


def checked_tables(
    site: Mapping[str, Any], design: Mapping[str, Any], notes: Notes
) -> dict[str, dict[str, Any]]:
    """Return [site] and [design] without the keys that are None, or refuse a value under its argument's name."""
    tables = {
        "site": {key: value for key, value in site.items() if value is not None},
        "design": {key: value for key, value in design.items() if value is not None},
    }
    if not tables["site"] and not tables["design"]:
        return tables
    # The check will say all the rest again.
    code_notes = Notes()
    code = open_code(design["code"], site["place"], code_notes)
    notes.add(*code_notes)
    tables["design"] = {"code": code.id} | {
        key: value for key, value in tables["design"].items() if key != "code"
    }
    try:
        building = Building({"format": FORMAT, **tables, "storeys": [_ANY_STOREY]}, Path("building.toml"))
        use_of(building, code)
        read_systems(building, code)
        if any(key in tables["site"] for key in _LOCATING_KEYS):
            open_site(building, code)
        elif building.file.site.soil is not None:
            read_soil(building.file.site.soil, code, building.where("site.soil"))
    except InputError as error:
        raise InputError.of_all([_at_argument(fault) for fault in (error, *error.others)]) from None
    return tables


def _at_argument(fault: InputError) -> InputError:
    """Return a fault of a key such as ``design.system.x`` as one of the argument ``system``."""
    where = fault.where
    if where is None:
        return InputError(fault.code, **fault.params)
    parts = (where.key or "").split(".")
    argument = parts[1] if len(parts) > 1 else None
    return InputError(fault.code, replace(where, file=None, key=argument), **fault.params)
