"""The form of `abalo soil`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands.forms import Form, JobFile
from abalo.core.version import FORMAT
from abalo.formats.fields import FileKind
from abalo.subjects.soil.schema import ProfileFile


def _is_profile(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a soil profile."""
    return any(key in data for key in ("layers", "halfspace", "log", "table"))


FORMS = {
    "soil": Form(
        job=JobFile(
            flag="profile",
            schema=ProfileFile,
            recognises=_is_profile,
            blank={"format": FORMAT, "layers": [{}], "halfspace": {}},
        ),
        gives={
            "spectra/*.csv": FileKind.SPECTRUM,
            "fourier/*.csv": FileKind.FOURIER,
            "surface-record.csv": FileKind.RECORD,
        },
    )
}
