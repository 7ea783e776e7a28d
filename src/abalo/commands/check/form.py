"""The form of `abalo check`."""

from collections.abc import Mapping
from typing import Any

from abalo.codes import CODES
from abalo.commands import flag_readers
from abalo.commands.check.faults import building_faults
from abalo.commands.forms import Form, JobFile
from abalo.core.notes import Notes
from abalo.core.quantities import Measure
from abalo.core.units import NUMBER
from abalo.core.version import FORMAT
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
)
from abalo.formats.section_shapes import table_of, units_table
from abalo.subjects.building.measures import MOST_STOREYS
from abalo.subjects.building.schema import BuildingFile, Storey, StoreyTable
from abalo.subjects.records.request import read_seed


def _is_building(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a building."""
    return any(key in data for key in ("design", "site", "storeys"))


def _overrides_table() -> shapes.Table:
    """Return the shape of ``[overrides]``: the settings of every code. One has a default if the codes agree on it."""
    keys: dict[str, shapes.Key] = {}
    for build in CODES.values():
        for name, rule in build({}, Notes()).book.settings.items():
            setting = rule.settings[name]
            shape = shapes.Quantity(Measure(NUMBER, (setting.low, setting.high), bare=""))
            codes_agree = name not in keys or keys[name].default == setting.default
            keys[name] = shapes.Key(shape, default=float(setting.default) if codes_agree else None)
    return shapes.Table(keys, ["label.overrides"])


_STOREYS = shapes.Either([shapes.Tables(table_of(Storey), MOST_STOREYS), table_of(StoreyTable)])
BUILDING = JobFile(
    flag="building",
    schema=BuildingFile,
    recognises=_is_building,
    blank={"format": FORMAT, "site": {}, "design": {"code": "nbr15421:2023"}, "storeys": [{}]},
    loose_keys={
        "units": shapes.Key(units_table()),
        "storeys": shapes.Key(_STOREYS, is_required=True),
        "overrides": shapes.Key(_overrides_table()),
    },
)
FORMS = {
    "check": Form(
        job=BUILDING,
        replaces={"spectrum": "design.spectrum", "extend": "design.extend", "seed": "history.seed"},
        faults=building_faults,
        gives={"spectra/*.csv": FileKind.SPECTRUM, "records/*.csv": FileKind.RECORD},
        is_quick=True,
        code_key="design.code",
        flags={"spectrum": flag_readers.SPECTRUM, "seed": read_seed, "periods": flag_readers.PERIODS},
        by_code=("project", "site", "design", "parts", "overrides"),
        advanced=(
            "units",
            "combinations",
            "overrides",
            "--periods",
            "site.ag_choice",
            "site.sds",
            "site.sd1",
            "site.tl",
            "design.r",
            "design.omega0",
            "design.cd",
            "design.alpha_u",
            "design.wall_aspect",
            "design.frame_share",
            "design.rho",
            "design.height_limit",
            "design.basements",
            "design.masonry_walls",
            "design.supplement2",
            "design.period",
            "design.overstrength",
            "design.spectrum_has_importance",
            "design.extend",
            "spectral.correlation",
            "history.seed",
            "history.scale",
            "history.integration",
            "history.rayleigh_modes",
            "history.beta",
            "history.gamma",
            "history.step",
            "history.*_limit",
            "history.records.channel",
            "history.records.dt",
            "history.records.unit",
            "history.records.stations",
            "plan.neighbour_*",
            "materials.modulus",
            "materials.*_cracking",
            "frame.base",
            "frame.mass_offset",
            "frame.shear_deformation",
            "storeys.mass",
            "storeys.storage_load",
            "storeys.goods_load",
            "storeys.liquid_load",
            "storeys.occupancy",
            "storeys.extent",
            "storeys.plan",
            "storeys.eccentricity",
            "storeys.displacement",
            "storeys.edge_?",
            "storeys.wind_*",
            "storeys.slabs.unit_weight",
            "storeys.beams.unit_weight",
            "storeys.columns.unit_weight",
        ),
    )
}
