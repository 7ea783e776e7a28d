"""The mistakes in a hazard job. Each source file, equation and place is judged alone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from abalo.commands.declaration import FormValues
from abalo.commands.flags import text_of
from abalo.commands.hazard import schema
from abalo.commands.hazard.files.sites import read_sites
from abalo.commands.hazard.toml_job import country_of_code, no_sites, read_source_file, read_toml_job
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where, within
from abalo.formats.files import read_bytes, relative_path
from abalo.formats.sound_parts import sound_part
from abalo.formats.toml_files import Context, context_of, read_section, read_toml
from abalo.places.countries import find_seat
from abalo.subjects.equations.files import find_model, on_ground
from abalo.subjects.site.regions import read_region

# Larger files of sources take too long to read after every edit, and are left to the run.
_QUICK_MB = 1


def job_faults(values: FormValues) -> list[InputError]:
    """Return the faults of a ``job.toml`` and of the files that it names. OpenQuake's jobs are left to the run."""
    path = Path(str(values["job"]))
    if path.suffix.lower() != ".toml":
        return []
    data = read_toml(path)
    context = context_of(data, str(path), {}, Notes())
    faults = Faults()
    with faults.caught():
        read_section(path, schema.HazardJob, Notes())

    method = sound_part(schema.Method, data.get("method"), context).section
    point_ruptures = bool(values.get("point-ruptures")) or method.point_ruptures
    code = text_of(values, "code") or sound_part(schema.Compare, data.get("compare"), context).section.code
    are_sources_read = _check_sources(faults, data, context, point_ruptures)
    _check_equations(faults, data, context)
    _check_sites(faults, data, context, country_of_code(code))
    if are_sources_read and not faults:
        # What is left are the faults between the parts, such as weights that do not add up.
        with faults.caught():
            read_toml_job(path, point_ruptures, Notes(), code)
    return list(faults)


def _check_sources(faults: Faults, data: Mapping[str, Any], context: Context, point_ruptures: bool) -> bool:
    """Add the faults of each file of sources, and return whether all were small enough to be read."""
    are_all_read = True
    for number, table in enumerate(schema.as_tables(data.get("sources", []), "file"), 1):
        for name in sound_part(schema.SourceModel, table, context).section.file or ():
            path = relative_path(Path(context.file).parent, name)
            with faults.caught(), within(Where(context.file, f"sources[{number}].file")):
                if _is_quick_to_read(path):
                    read_source_file(path, point_ruptures, Notes())
                else:
                    are_all_read = False
    return are_all_read


def _is_quick_to_read(path: Path) -> bool:
    try:
        read_bytes(path, _QUICK_MB)
    except InputError as error:
        if error.code != "file-too-large":
            raise
        return False
    return True


def _check_equations(faults: Faults, data: Mapping[str, Any], context: Context) -> None:
    for number, table in enumerate(schema.as_tables(data.get("models", []), "model"), 1):
        entry = sound_part(schema.Equation, table, context).section
        if entry.model is None:
            continue
        with faults.caught():
            with within(Where(context.file, f"models[{number}].model")):
                model, _ = find_model(entry.model, Path(context.file).parent, Notes())
            with within(Where(context.file, f"models[{number}]")):
                on_ground(model, entry.ground, Notes())


def _check_sites(faults: Faults, data: Mapping[str, Any], context: Context, country: str | None) -> None:
    sites = sound_part(schema.Sites, data.get("sites"), context).section
    if data.get("sites") == {}:
        faults.add(no_sites(Path(context.file)))
    for number, name in enumerate(sites.places, 1):
        with faults.caught(), within(Where(context.file, f"sites.places[{number}]")):
            find_seat(name, Notes(), country)
    for number, name in enumerate(sites.state, 1):
        with faults.caught(), within(Where(context.file, f"sites.state[{number}]")):
            read_region(name, "")
    if sites.file:
        with faults.caught():
            read_sites(relative_path(Path(context.file).parent, sites.file), Notes(), country)
