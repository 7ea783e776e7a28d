"""How much of a model's variable loads is seismic weight, where both its mass source and the code have a say."""

import re

import numpy as np

from abalo.codes import CODES
from abalo.codes.common.base import FloorLoads
from abalo.core.arrays import Array, array
from abalo.core.notes import Notes, Where
from abalo.core.text import fold, shorten
from abalo.core.units import G
from abalo.structures.frame.levels import Levels
from abalo.subjects.building import schema
from abalo.subjects.site.request import read_use

# A pattern that weighs more than this share of the building would show in its periods.
_NOTABLE_SHARE = 0.02
# Names of vertical loads that no code counts as mass.
_WEIGHTLESS_NAME = re.compile(r"\b(snow|neve|nieve|wind|vento|viento|ev|eqz|ez)\d*\b")


def code_shares(file: schema.BuildingFile, kind: str, level_count: int, where: Where) -> Array:
    """Return the share of a ``live`` or a ``storage`` load that the building's code counts as weight, on each level."""
    code = CODES[file.design.code]({}, Notes())
    use = file.design.use and read_use(file.design.use, code, Where(where.file, "design.use"))
    loads = FloorLoads(
        permanent_kn=np.zeros(level_count),
        live_kn=np.full(level_count, 1.0 if kind == "live" else 0.0),
        storage_kn=np.full(level_count, 1.0 if kind == "storage" else 0.0),
        occupancies=(file.design.occupancy,) * level_count,
        use=use,
    )
    return array(code.seismic_weights(loads).result)


def permanent_shares(model_share: float, of_code: Array) -> Array:
    """Return the share of a variable load to take as permanent, so that the larger of two shares is mass in all.

    The code then adds its own share of the rest.

    >>> permanent_shares(0.6, array([0.2, 0.6, 0.8])).round(6).tolist()
    [0.5, 0.0, 0.0]
    """
    return array(np.maximum(model_share - of_code, 0) / np.maximum(1 - of_code, 1e-9))


def doubt_patterns_without_mass(levels: Levels, notes: Notes) -> None:
    """Doubt a pattern that weighs, is neither permanent nor live, and is not in the mass source."""
    frame = levels.frame
    weight_kn = G * frame.masses[:, 0].sum()
    for name, case in frame.cases.items():
        if case.kind != "other" or case.mass_share or _WEIGHTLESS_NAME.search(fold(name)):
            continue
        downward_kn = float(-frame.at_nodes(case)[:, 2].sum())
        if downward_kn > _NOTABLE_SHARE * weight_kn:
            notes.doubt("pattern-without-mass", name=shorten(name), load_kn=downward_kn)
