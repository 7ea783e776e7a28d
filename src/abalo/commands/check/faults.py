"""Every mistake in a building's file. Each part is judged alone, so that no fault waits for another's cure."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from abalo.codes import CODES
from abalo.codes.common.base import Code, SeismicAction
from abalo.commands.check import requirements
from abalo.commands.declaration import FormValues
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where
from abalo.formats.sound_parts import SoundPart, sound_part
from abalo.formats.toml_files import Context, check_format, context_of, read_toml, read_units
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.building.faults import structure_faults
from abalo.subjects.building.opening import site_request
from abalo.subjects.building.systems import FACTOR_KEYS, read_system
from abalo.subjects.site.actions import Shaking
from abalo.subjects.site.faults import location_faults, soil_faults
from abalo.subjects.site.request import read_use

_KEYS_OF_SOIL = frozenset(("soil", "logs"))
_KEYS_OF_SYSTEM = frozenset(("system", "ductility", *FACTOR_KEYS))


def building_faults(values: FormValues) -> list[InputError]:
    """Return the mistakes in the building's file, and in the logs, map and storeys that it names."""
    path = Path(str(values["building"]))
    data = read_toml(path)
    check_format(data, str(path))
    faults = Faults()
    overrides = {}
    with faults.caught():
        overrides = Building(data, path).overrides

    # With a refused unit, the numbers that count on it are left out like any refused value.
    units = {}
    with faults.caught():
        units = read_units(data.get("units", {}), str(path))
    context = context_of(data, str(path), units, Notes())
    design = sound_part(schema.Design, data.get("design"), context)
    code = None
    if design.section.code:
        code = CODES[design.section.code](overrides, Notes())
        _add_faults_under_code(faults, data, design, code, context)
    faults.add(*structure_faults(data, path, context, code))
    return list(faults)


def _add_faults_under_code(
    faults: Faults, data: Mapping[str, Any], design: SoundPart[schema.Design], code: Code, context: Context
) -> None:
    """Add the faults of [site] and [design], whose values are those of one code."""
    path = Path(context.file)
    use = None
    if design.section.use is not None:
        with faults.caught():
            use = read_use(design.section.use, code, Where(context.file, "design.use"))

    lacking_axes = []
    if not design.refused & _KEYS_OF_SYSTEM:
        for axis in "xy":
            with faults.caught():
                if read_system(design.section, axis, code, path) is None:
                    lacking_axes.append(axis)

    site = sound_part(schema.Site, data.get("site"), context)
    action = _find_action(faults, site, path, code, use)

    # Until the site shows that less will do, the building is taken to need a full method.
    in_full = True
    if action or design.section.methods is not None:
        with faults.caught():
            methods = requirements.provisional_methods(design.section, code, action, path)
            in_full = requirements.is_in_full(methods)
    has_soil = site.section.soil is not None or site.section.logs or site.refused & _KEYS_OF_SOIL
    if not has_soil and (in_full or data.get("parts")):
        faults.add(requirements.no_soil(code, path))
    if in_full and design.section.use is None and "use" not in design.refused:
        faults.add(requirements.no_use(code, path))
    if in_full and lacking_axes:
        faults.add(requirements.no_system(code, lacking_axes, path))


def _find_action(
    faults: Faults, site: SoundPart[schema.Site], path: Path, code: Code, use: str | None
) -> SeismicAction | None:
    """Return the site's first seismic action, or None if a fault stands in the way. Its faults go to `faults`."""
    request = site_request(site.section, path, path.parent)
    faults_of_soil = soil_faults(request, code)
    faults.add(*faults_of_soil)
    if faults_of_soil:
        request = replace(request, soil=None, logs=())
    if site.refused <= _KEYS_OF_SOIL:
        with faults.caught():
            shaking = Shaking(request, code, use)
            requirements.require_known_zone(shaking)
            return shaking.actions(site.section.ag_choice)[0].seismic
    faults.add(*location_faults(request, code))
    return None
