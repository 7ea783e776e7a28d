"""The configuration index SD and the deterioration index TD."""

import numpy as np

from abalo.core.records import Array, array

GRADES = (1.0, 0.9, 0.8)
# The weight R of each item of SD.
ITEMS = {
    "plan": 1.0,
    "aspect": 0.5,
    "neck": 0.5,
    "joint": 0.5,
    "atrium": 0.5,
    "atrium_offset": 0.25,
    "basement": 1.0,
    "heights": 0.5,
    "stiffness": 0.5,
}
# Each ratio's item, and the ratios at which its grade falls to 0.9 and to 0.8.
RATIOS = {
    "plan_ratio": ("plan", 0.1, 0.3),
    "aspect_ratio": ("aspect", 5.0, 8.0),
    "neck_ratio": ("neck", 0.8, 0.5),
    "joint_ratio": ("joint", 1 / 100, 1 / 200),
    "atrium_ratio": ("atrium", 0.1, 0.3),
    "atrium_f1": ("atrium_offset", 0.4, 0.4 + 1e-12),
    "atrium_f2": ("atrium_offset", 0.1, 0.3),
    "basement_ratio": ("basement", 1.0, 0.5),
    "heights_ratio": ("heights", 0.8, 0.7),
}
# What may be found, with its value of TD.
DAMAGE = {
    "deformation": {"fill": 0.9, "deformed": 0.9, "tilt": 0.7},
    "cracks": {"leaks": 0.9, "wall-cracks": 0.9, "column-cracks": 0.9, "corrosion": 0.8},
    "fire": {"repaired": 0.8, "not-repaired": 0.7},
    "chemicals": {"yes": 0.8},
    "finishes": {"decayed": 0.9},
}
OLDEST = 0.8


def grade(name: str, ratio: Array) -> Array:
    """G from a ratio, or NaN from a blank. A ratio on a limit takes the better grade.

    >>> grade("aspect_ratio", np.array([5, 8, 9.0])).tolist(), grade("neck_ratio", np.array([0.8, 0.4])).tolist()
    ([1.0, 0.9, 0.8], [1.0, 0.8])
    """
    _, fair, poor = RATIOS[name]
    sign, rounded = np.sign(poor - fair), np.round(ratio, 9)
    return array(
        np.select(
            [np.isnan(ratio), sign * rounded <= sign * fair, sign * rounded <= sign * poor],
            [np.nan, *GRADES[:2]],
            GRADES[2],
        )
    )


def item_factor(item: str, grades: Array) -> Array:
    """q. No basement is G = 0.8, which gives 1; a full one gives 1.2."""
    return (1.2 if item == "basement" else 1.0) - (1 - grades) * ITEMS[item]


def age_factor(years: Array) -> Array:
    """Exactly 20 or 30 years takes the lower value."""
    return array(np.select([np.isnan(years), years < 20, years < 30], [np.nan, 1.0, 0.9], OLDEST))
