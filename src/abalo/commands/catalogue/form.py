"""The form of `abalo catalogue`."""

from abalo.catalogue.magnitudes import RELATIONS
from abalo.commands import flag_readers
from abalo.commands.catalogue import recurrence
from abalo.commands.catalogue.filters import MAGNITUDE, RADIUS
from abalo.commands.forms import Form
from abalo.formats.fields import (
    FileKind,
    choice,
    file_of,
    place_name,
    quantity,
    several,
    text,
    zoning_map,
)
from abalo.subjects.catalogue.columns import DEPTH

_SHARED_FLAGS = {
    "files": several(file_of(FileKind.CATALOGUE)),
    "state": flag_readers.listed(text),
    "polygon": file_of(FileKind.OUTLINES),
    "around": place_name,
    "radius": quantity(RADIUS),
    "since": text,
    "until": text,
    "min-depth": quantity(DEPTH),
    "max-depth": quantity(DEPTH),
    "min-mag": quantity(MAGNITUDE),
    "max-mag": quantity(MAGNITUDE),
}
FORMS = {
    "catalogue summary": Form(
        flags={
            **_SHARED_FLAGS,
            "code": flag_readers.ZONED_CODE,
            "map": zoning_map,
            "faults": file_of(FileKind.OUTLINES),
            "large": quantity(MAGNITUDE),
        },
        gives={"events.csv": FileKind.CATALOGUE},
        code_key="--code",
        required=("files",),
        advanced=(
            "--map",
            "--faults",
            "--large",
            "--polygon",
            "--m??-depth",
        ),
    ),
    "catalogue recurrence": Form(
        flags={
            **_SHARED_FLAGS,
            "complete-from": several(text),
            "completeness": choice(recurrence.COMPLETENESS, words="choice.completeness"),
            "to-mw": choice(list(RELATIONS), words="choice.to-mw"),
            "method": choice(recurrence.METHODS, words="estimator"),
            "rounding": quantity(recurrence.STEP),
            "mmax": quantity(MAGNITUDE),
            "zones": file_of(FileKind.OUTLINES),
            "smooth": quantity(recurrence.SMOOTHING),
            "cell": quantity(recurrence.CELL),
        },
        gives={"sources.geojson": FileKind.SOURCES, "source_model.xml": FileKind.SOURCES},
        required=("files",),
        advanced=(
            "--completeness",
            "--no-decluster",
            "--method",
            "--rounding",
            "--cell",
            "--polygon",
            "--m??-depth",
            "--m??-mag",
        ),
    ),
}
