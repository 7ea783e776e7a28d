"""The form of `abalo simulate`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands.forms import Form, JobFile
from abalo.core.version import FORMAT
from abalo.formats.fields import FileKind
from abalo.subjects.scenario.schema import Scenario


def _is_scenario(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of one earthquake, and not of a study of many."""
    if any(key in data for key in ("magnitudes", "distances_km", "grounds")):
        return False
    return "region" in data or "magnitude" in data


FORMS = {
    "simulate": Form(
        job=JobFile(
            flag="scenario", schema=Scenario, recognises=_is_scenario, blank={"format": FORMAT, "region": {}}
        ),
        gives={
            "spectra/*.csv": FileKind.SPECTRUM,
            "fourier/*.csv": FileKind.FOURIER,
            "record-*.csv": FileKind.RECORD,
        },
    )
}
