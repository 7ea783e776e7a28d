"""The form of `abalo soil`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands import flag_readers
from abalo.commands.forms import Form, JobFile
from abalo.commands.soil.faults import profile_faults
from abalo.core.version import FORMAT
from abalo.formats.fields import (
    FileKind,
    choice,
    quantity,
    whole_number,
)
from abalo.motion.random_vibration import PEAK_FACTORS
from abalo.subjects.records.request import read_seed
from abalo.subjects.soil import schema
from abalo.subjects.soil.table_files import WATER_TABLE


def _is_profile(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a soil profile."""
    return any(key in data for key in ("layers", "halfspace", "log", "table"))


FORMS = {
    "soil": Form(
        job=JobFile(
            flag="profile",
            schema=schema.ProfileFile,
            recognises=_is_profile,
            blank={"format": FORMAT, "layers": [{}], "halfspace": {}},
        ),
        faults=profile_faults,
        gives={
            "spectra/*.csv": FileKind.SPECTRUM,
            "fourier/*.csv": FileKind.FOURIER,
            "surface-record.csv": FileKind.RECORD,
        },
        flags={
            "motion": schema.motion_file,
            "duration": quantity(schema.DURATION),
            **flag_readers.SAMPLING,
            "scale": quantity(schema.SCALE),
            "water-table": quantity(WATER_TABLE),
            "strain-ratio": quantity(schema.STRAIN_RATIO),
            "peak-factor": choice(PEAK_FACTORS, words="choice.peak-factor"),
            "columns": whole_number(schema.MOST_COLUMNS, 0),
            "variation": schema.read_variation,
            "seed": read_seed,
            "periods": flag_readers.PERIODS,
            "against": flag_readers.SPECTRUM,
            "workers": flag_readers.WORKERS,
        },
        replaces={
            "motion": "motion.file",
            "duration": "motion.duration_s",
            "dt": "motion.dt_s",
            "unit": "motion.unit",
            "channel": "motion.channel",
            "scale": "motion.scale",
            "extend": "motion.extend",
            "water-table": "water_table_m",
            "linear": "method.linear",
            "strain-ratio": "method.strain_ratio",
            "peak-factor": "method.peak_factor",
            "no-split": "method.split",
            "columns": "random.columns",
            "variation": "random.model",
            "no-layering": "random.layering",
            "seed": "random.seed",
        },
        advanced=(
            "illustration",
            "table",
            "log",
            "curves",
            "k0",
            "method",
            "--periods",
            "--workers",
            "layers.ocr",
            "layers.*_sigma",
            "motion.dt_s",
            "motion.unit",
            "motion.channel",
            "method.split*",
            "method.tolerance",
            "method.max_passes",
            "method.complex_modulus",
            "random.seed",
            "random.fractiles",
            "random.clip",
            "random.vs_sigma",
            "random.correlation",
        ),
    )
}
