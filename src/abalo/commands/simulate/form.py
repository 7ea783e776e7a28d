"""The form of `abalo simulate`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands import flag_readers
from abalo.commands.forms import Form, JobFile
from abalo.commands.simulate.faults import scenario_faults
from abalo.core.version import FORMAT
from abalo.formats.fields import (
    FileKind,
    quantity,
    whole_number,
)
from abalo.subjects.records.request import MOST_RECORDS, read_seed
from abalo.subjects.scenario import schema


def _is_scenario(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of one earthquake, and not of a study of many."""
    if any(key in data for key in ("magnitudes", "distances_km", "grounds")):
        return False
    return "region" in data or "magnitude" in data


FORMS = {
    "simulate": Form(
        job=JobFile(
            flag="scenario",
            schema=schema.Scenario,
            recognises=_is_scenario,
            blank={"format": FORMAT, "region": {}},
        ),
        faults=scenario_faults,
        gives={
            "spectra/*.csv": FileKind.SPECTRUM,
            "fourier/*.csv": FileKind.FOURIER,
            "record-*.csv": FileKind.RECORD,
        },
        flags={
            "region": schema.read_base,
            "magnitude": quantity(schema.MAGNITUDE),
            "distance": quantity(schema.DISTANCE),
            "fault": schema.read_mechanism,
            "peak-factor": schema.read_peak_factor,
            "records": whole_number(MOST_RECORDS, 0),
            "seed": read_seed,
            "periods": flag_readers.PERIODS,
        },
        replaces={
            "region": "region.base",
            "magnitude": "magnitude",
            "distance": "distance_km",
            "fault": "fault.mechanism",
            "peak-factor": "peak_factor",
            "records": "records",
            "seed": "seed",
        },
        by_presence=("fault",),
        advanced=(*schema.SELDOM_NEEDED, "peak_factor", "duration_coefficients", "dt_s", "seed", "--periods"),
    )
}
