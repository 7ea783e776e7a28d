"""What `abalo frame` is asked: a model, and the options of its file with the user's flags over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from abalo.commands.frame.schema import MOST_SPECTRA, History, Options
from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.spectrum import Spectrum
from abalo.formats.files import PathLike, relative_path
from abalo.formats.toml_files import context_of, validate
from abalo.subjects.building.dynamics import read_entries
from abalo.subjects.frame.files import Model, open_model, read_model, refuse_unknown
from abalo.subjects.imported.files import open_imported
from abalo.subjects.records.files import Recording, Source, read_recordings
from abalo.subjects.records.request import MOST_RECORDS, horizontal
from abalo.subjects.spectra.files import read_spectrum

_TABLES = ("spectral", "history", "combinations", "report")


@dataclass(frozen=True)
class Request:
    """A model, how to analyse it, and the motions that shake it. `inputs` are all the files that were read."""

    name: str
    model: Model
    options: Options
    spectra: Mapping[str, Spectrum]
    records: Sequence[Recording]
    inputs: tuple[Path, ...]

    @property
    def shakes_z(self) -> bool:
        """Return whether the options or a vertical spectrum ask for vertical shaking."""
        spectral = self.options.spectral
        if spectral.vertical or "z" in (spectral.directions or ()):
            return True
        return any(spectrum.component == "vertical" for spectrum in self.spectra.values())


def read_request(
    path: Path,
    flags: Mapping[str, Mapping[str, Any]],
    *,
    spectra: Sequence[PathLike],
    records: Sequence[PathLike],
    sections: PathLike | None,
    notes: Notes,
) -> Request:
    """Return the request, with its model, spectra and records read.

    Args:
        path: The model's file, or a building file that has a frame.
        flags: The user's options by table and key, as they were typed. One that is None was not given.
        spectra: Spectrum files. If there are any, they replace those of the model.
        records: Accelerogram files. If there are any, they replace those of the model.
        sections: A table of the sections that another program's model has only by name.
        notes: Where doubts are collected.
    """
    file = str(path)
    imported = open_imported(path)
    if imported is None and sections is not None:
        raise InputError("sections-of-own-model", Where(key="sections"))
    data = {} if imported else open_model(path, notes)
    if imported:
        from abalo.subjects.frame.foreign import foreign_model

        model = foreign_model(imported, notes, sections=None if sections is None else Path(sections))
    elif "design" in data:
        from abalo.subjects.building.building import Building
        from abalo.subjects.building.opening import model_of

        building = Building(data, path)
        unused = [key for key in _TABLES if key in data]
        if unused:
            notes.warn("options-of-check", Where(file), names=unused)
        model = model_of(building, notes)
        data = {"name": building.name}
    else:
        refuse_unknown(data, file)
        model = read_model(data, path, notes)
    options = read_options(data, flags, file, notes)
    _refuse_unknown_names(options, model, file)
    if len(spectra) > MOST_SPECTRA or len(records) > MOST_RECORDS:
        raise InputError("too-many-values", limit=min(MOST_SPECTRA, MOST_RECORDS))

    if spectra:
        spectrum_paths = [Path(name) for name in spectra]
    else:
        spectrum_paths = [relative_path(path.parent, name) for name in options.spectral.spectra]
    recordings = _read_records(records, options.history, path.parent, notes)
    spectra_by_name = {}
    names = distinct([spectrum_path.stem for spectrum_path in spectrum_paths])
    for name, spectrum_path in zip(names, spectrum_paths, strict=True):
        spectra_by_name[name] = _read_spectrum(spectrum_path, options, file, notes)

    motion_paths = list(spectrum_paths)
    for recording in recordings:
        motion_paths.extend(recording.inputs)
    request = Request(
        name=options.name or path.stem,
        model=model,
        options=options,
        spectra=spectra_by_name,
        records=recordings,
        inputs=(*model.inputs, *(motion_path.absolute() for motion_path in motion_paths)),
    )
    if request.shakes_z:
        return request
    return replace(request, records=horizontal(recordings, notes))


def read_options(
    data: Mapping[str, Any], flags: Mapping[str, Mapping[str, Any]], file: str, notes: Notes
) -> Options:
    """Return the options among a file's keys, with the flags over them."""
    stated = {key: value for key, value in data.items() if key in Options.model_fields}
    empty_tables: dict[str, Any] = {table: {} for table in _TABLES}
    options = validate(Options, empty_tables | stated, context_of(stated, file, {}, notes))
    for table, values in flags.items():
        section = getattr(options, table)
        given = {key: value for key, value in values.items() if value is not None}
        for key, value in given.items():
            with placed(key):
                checked = validate(type(section), {key: value}, context_of(given, "", {}, notes))
            given[key] = getattr(checked, key)
        options = options.model_copy(update={table: section.model_copy(update=given)})
    return options


def _refuse_unknown_names(options: Options, model: Model, file: str) -> None:
    """Refuse a node or member that the report is to list and the model lacks."""
    unknown_nodes = set(options.report.nodes) - set(model.frame.nodes)
    if unknown_nodes:
        raise InputError("no-such-node", Where(file, "report.nodes"), node=min(unknown_nodes))
    unknown_members = set(options.report.members) - set(model.frame.members)
    if unknown_members:
        raise InputError("no-such-member", Where(file, "report.members"), member=min(unknown_members))


def _read_records(
    files: Sequence[PathLike], history: History, folder: Path, notes: Notes
) -> Sequence[Recording]:
    """Return the records of `files`, or if there are none, those that the model in `folder` lists."""
    if files:
        sources = [Source(Path(file), history.dt, history.unit, history.channel) for file in files]
        return read_recordings(sources, notes, MOST_RECORDS)
    entries = []
    for entry in history.records:
        entries.append(entry.model_copy(update={"channel": entry.channel or history.channel}))
    return read_entries(entries, folder, history.dt, history.unit, notes)


def _read_spectrum(path: Path, options: Options, file: str, notes: Notes) -> Spectrum:
    """Return a spectrum, unless its damping or its reduction is at odds with the options."""
    spectrum = read_spectrum(path, notes)
    damping = options.spectral.damping
    if damping is not None and abs(damping - spectrum.damping) > 1e-9:
        where = Where(file, "spectral.damping")
        raise InputError("other-spectrum-damping", where, name=str(path), percent=100 * spectrum.damping)
    if spectrum.reduced:
        if options.combinations.seismic != 1:
            raise InputError("reduced-twice", Where(str(path)))
        notes.warn("spectrum-reduced", Where(str(path)))
    return spectrum


def distinct(names: list[str]) -> list[str]:
    """Return the names as they are, or all numbered if two are alike."""
    if len(set(names)) == len(names):
        return names
    return [f"{number}-{name}" for number, name in enumerate(names, 1)]
