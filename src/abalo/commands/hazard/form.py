"""The form of `abalo hazard`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands.forms import Form, JobFile
from abalo.commands.hazard.schema import HazardJob
from abalo.core.version import FORMAT
from abalo.formats.fields import FileKind


def _is_job(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a hazard job."""
    return any(key in data for key in ("sources", "models", "sites"))


FORMS = {
    "hazard": Form(
        job=JobFile(
            flag="job",
            schema=HazardJob,
            recognises=_is_job,
            blank={"format": FORMAT, "sources": [{}], "models": [{}], "sites": {}},
        ),
        gives={"spectra/*.csv": FileKind.SPECTRUM},
        code_key="compare.code",
    )
}
