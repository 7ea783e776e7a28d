"""The form of `abalo hazard`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands import flag_readers
from abalo.commands.forms import Form, JobFile
from abalo.commands.hazard.faults import job_faults
from abalo.commands.hazard.job import COMPARED_CODES
from abalo.commands.hazard.schema import HazardJob
from abalo.core.version import FORMAT
from abalo.formats.fields import (
    FileKind,
    choice,
    offered,
    quantity,
    text,
    zoning_map,
)
from abalo.subjects.site.request import AG, read_type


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
        faults=job_faults,
        gives={"spectra/*.csv": FileKind.SPECTRUM},
        code_key="compare.code",
        flags={
            "periods": flag_readers.PERIODS,
            "code": choice(COMPARED_CODES, words="choice.edition"),
            "soil": offered("soil"),
            "ag": quantity(AG),
            "map": zoning_map,
            "spectra": flag_readers.listed(text),
            "type": read_type,
            "workers": flag_readers.WORKERS,
        },
        replaces={
            "point-ruptures": "method.point_ruptures",
            "periods": "output.periods",
            "code": "compare.code",
            "soil": "compare.soil",
            "ag": "compare.ag",
            "map": "compare.map",
            "spectra": "compare.spectra",
            "type": "compare.type",
        },
        by_code=("compare", "--"),
        by_presence=("disaggregation",),
        advanced=(
            "method",
            "--workers",
            "models.region",
            "sites.grid",
            "sites.file",
            "output.poes",
            "output.years",
            "output.levels_g",
            "output.quantiles",
            "output.branches",
            "output.contributions",
            "method.truncate",
            "method.sigma",
            "method.magnitude_at",
            "method.cell_km",
            "method.split_site_cell",
            "method.point_ruptures",
            "compare.map",
            "compare.spectra",
        ),
    )
}
