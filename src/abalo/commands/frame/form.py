"""The form of `abalo frame`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands import flag_readers
from abalo.commands.forms import Form, JobFile
from abalo.commands.frame import schema
from abalo.commands.frame.faults import model_faults
from abalo.core.version import FORMAT
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    file_of,
    quantity,
    several,
    text,
    whole_number,
)
from abalo.formats.section_shapes import table_of, units_table
from abalo.subjects.building import measures
from abalo.subjects.frame.schema import MOST_LOADS, Case, Load, ModelFile


class FrameFile(ModelFile, schema.Options):
    """The whole of a model's file: the frame, and how to analyse it."""


def _is_model(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a frame's model, and not of a building that has one."""
    if "design" in data:
        return False
    return any(key in data for key in ("nodes", "members", "tables", "sections"))


_CASE = shapes.Either([table_of(Case), shapes.Tables(table_of(Load), MOST_LOADS)])
_LOOSE_KEYS = {
    "units": shapes.Key(units_table()),
    "static_cases": shapes.Key(shapes.Named(_CASE)),
    # A file may leave these out, though `Options` is always given them.
    "spectral": shapes.Key(table_of(schema.Spectral)),
    "history": shapes.Key(table_of(schema.History)),
    "combinations": shapes.Key(table_of(schema.Combinations)),
    "report": shapes.Key(table_of(schema.Report)),
}
FORMS = {
    "frame": Form(
        job=JobFile(
            flag="model",
            schema=FrameFile,
            recognises=_is_model,
            blank={"format": FORMAT, "sections": {}, "nodes": [], "members": []},
            loose_keys=_LOOSE_KEYS,
        ),
        faults=model_faults,
        flags={
            "sections": file_of(FileKind.SECTIONS),
            "modes": schema.read_modes,
            "spectrum": several(flag_readers.SPECTRUM, schema.MOST_SPECTRA),
            "record": flag_readers.RECORDS,
            "directions": text,
            "vertical": quantity(schema.SHARE),
            "combination": schema.read_combination,
            "integration": schema.read_integration,
            "damping": quantity(measures.HISTORY_DAMPING),
            "rayleigh-modes": flag_readers.listed(whole_number(schema.MOST_MODES)),
            "step": flag_readers.SAMPLING["dt"],
            "scale": quantity(measures.RECORD_SCALE),
            **flag_readers.SAMPLING,
            "seismic": quantity(schema.SHARE),
            "direction-rule": schema.read_direction_rule,
        },
        replaces={
            "modes": "spectral.modes",
            "spectrum": "spectral.spectra",
            "record": "history.records",
            "directions": "spectral.directions",
            "vertical": "spectral.vertical",
            "combination": "spectral.combination",
            "missing-mass": "spectral.missing_mass",
            "extend": "spectral.extend",
            "integration": "history.integration",
            "damping": "history.damping",
            "rayleigh-modes": "history.rayleigh_modes",
            "step": "history.step",
            "scale": "history.scale",
            "dt": "history.dt",
            "unit": "history.unit",
            "channel": "history.channel",
            "seismic": "combinations.seismic",
            "direction-rule": "combinations.direction_rule",
        },
        advanced=(
            "--sections",
            "units",
            "shear_deformation",
            "p_delta",
            "springs",
            "report",
            "combinations",
            "sections.A",
            "sections.I?",
            "sections.J",
            "sections.As?",
            "sections.E",
            "sections.G",
            "sections.poisson",
            "sections.unit_weight",
            "sections.modifiers",
            "members.vecxz",
            "members.roll",
            "members.pier",
            "members.release_?",
            "members.rigid_ends",
            "walls.E",
            "walls.G",
            "walls.poisson",
            "walls.unit_weight",
            "shells.E",
            "shells.G",
            "shells.poisson",
            "shells.unit_weight",
            "shells.factors",
            "shells.axis",
            "piles.tip",
            "piles.spacing",
            "piles.pinned",
            "diaphragms.master",
            "static_cases.mass_share",
            "static_cases.loads.line_load_end",
            "static_cases.loads.between",
            "static_cases.loads.local",
            "spectral.missing_mass",
            "spectral.damping",
            "history.channel",
            "history.integration",
            "history.rayleigh_modes",
            "history.step",
            "history.records.channel",
            "history.records.dt",
            "history.records.unit",
            "history.records.stations",
        ),
    )
}
