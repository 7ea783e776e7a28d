"""The form of `abalo derive`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands import flag_readers
from abalo.commands.derive.schema import Study
from abalo.commands.forms import Form, JobFile
from abalo.core.version import FORMAT
from abalo.formats.fields import (
    FileKind,
)
from abalo.subjects.records.request import read_seed
from abalo.subjects.scenario.schema import SELDOM_NEEDED


def _is_study(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a study."""
    return any(key in data for key in ("magnitudes", "distances_km", "grounds"))


FORMS = {
    "derive": Form(
        job=JobFile(
            flag="study",
            schema=Study,
            recognises=_is_study,
            blank={"format": FORMAT, "region": {}, "magnitudes": {}, "distances_km": {}, "grounds": []},
        ),
        gives={"coefficients.csv": FileKind.EQUATION},
        flags={"seed": read_seed, "workers": flag_readers.WORKERS},
        replaces={"seed": "seed"},
        by_presence=("fault",),
        advanced=(*SELDOM_NEEDED, "frequencies_hz", "trim", "seed", "method", "--workers"),
    )
}
