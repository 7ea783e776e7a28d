"""The form of `abalo check`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands.forms import Form, JobFile
from abalo.core.version import FORMAT
from abalo.formats.fields import FileKind
from abalo.subjects.building.schema import BuildingFile


def _is_building(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a building."""
    return any(key in data for key in ("design", "site", "storeys"))


BUILDING = JobFile(
    flag="building",
    schema=BuildingFile,
    recognises=_is_building,
    blank={"format": FORMAT, "site": {}, "design": {"code": "nbr15421:2023"}, "storeys": [{}]},
)
FORMS = {
    "check": Form(
        job=BUILDING,
        replaces={"spectrum": "design.spectrum", "extend": "design.extend", "seed": "history.seed"},
        gives={"spectra/*.csv": FileKind.SPECTRUM, "records/*.csv": FileKind.RECORD},
        is_quick=True,
        code_key="design.code",
    )
}
