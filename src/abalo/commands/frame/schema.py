"""The keys of a model's file that say how to analyse it."""

import re
from typing import Annotated, Any

from abalo.core import units
from abalo.core.quantities import Measure
from abalo.design.envelopes import DIRECTION_RULES
from abalo.formats import shapes
from abalo.formats.choices import choose
from abalo.formats.fields import (
    FileKind,
    Text,
    choice,
    field,
    file_of,
    flag,
    quantity,
    several,
    whole_number,
)
from abalo.formats.shapes import like
from abalo.formats.toml_files import Section
from abalo.structures.spectral import COMBINATIONS
from abalo.subjects.building import measures as m
from abalo.subjects.building.schema import Factor, RecordFile, Step, Unit, record_file
from abalo.subjects.frame.schema import Names
from abalo.subjects.records.request import MOST_RECORDS
from abalo.subjects.spectra.periods import DAMPING

MOST_MODES = 2000
MOST_SPECTRA = 100
SHARE = Measure(units.NUMBER, (0.01, 5), bare="")
read_modes = whole_number(100_000)
read_combination = choice(COMBINATIONS, {"abs": "abssum"}, words="choice.combination")
read_integration = choice(("modal", "newmark"), {"direct": "newmark"}, words="choice.integration")
read_direction_rule = choice(DIRECTION_RULES, {"100/30": "100-30"}, words="choice.direction-rule")
Modes = Annotated[int | None, field(read_modes)]


@like(shapes.Either([shapes.Several(shapes.Choice(("x", "y", "z")), 3), shapes.TEXT]))
def _axes(raw: Any, *_: Any) -> tuple[str, ...]:
    """Return the axes of a list, or of text such as ``x,y`` or ``xy``, in order and each once."""
    words = raw if isinstance(raw, list | tuple) else re.findall(r"[^\s,;]", str(raw))
    return tuple(sorted({choose(word, ("x", "y", "z"), None) for word in words or [""]}))


class Spectral(Section):
    """The table ``[spectral]``: the spectra, the modes and the axes that are shaken."""

    spectra: Annotated[tuple[str, ...], field(several(file_of(FileKind.SPECTRUM), MOST_SPECTRA))] = ()
    modes: Modes = None
    directions: Annotated[tuple[str, ...] | None, field(_axes)] = None
    vertical: Annotated[float | None, field(quantity(SHARE))] = None
    combination: Annotated[str, field(read_combination)] = "cqc"
    missing_mass: Annotated[bool | None, field(flag)] = None
    damping: Annotated[float | None, field(quantity(DAMPING))] = None
    extend: Annotated[bool, field(flag)] = False


class History(Section):
    """The table ``[history]``: the records, and how they are read and integrated. `dt` and `step` are in s."""

    records: Annotated[tuple[RecordFile, ...], field(several(record_file, MOST_RECORDS))] = ()
    dt: Step = None
    unit: Unit = None
    channel: Text = None
    scale: Annotated[float, field(quantity(m.RECORD_SCALE))] = 1.0
    damping: Annotated[float, field(quantity(m.HISTORY_DAMPING))] = 0.05
    integration: Annotated[str | None, field(read_integration)] = None
    rayleigh_modes: Annotated[tuple[int, ...] | None, field(several(whole_number(MOST_MODES), 2))] = None
    step: Step = None


class Combinations(Section):
    """The table ``[combinations]``: the factors of the envelopes."""

    permanent: Factor = None
    favourable: Factor = None
    live: Factor = None
    seismic: Annotated[float, field(quantity(SHARE))] = 1.0
    direction_rule: Annotated[str, field(read_direction_rule)] = "separate"


class Report(Section):
    """The table ``[report]``: the nodes and members that are listed even in a large frame."""

    nodes: Names = ()
    members: Names = ()


class Options(Section):
    """All the keys of a model's file that do not describe the frame."""

    format: Any = None
    name: Text = None
    units: Any = None
    spectral: Spectral
    history: History
    combinations: Combinations
    report: Report
