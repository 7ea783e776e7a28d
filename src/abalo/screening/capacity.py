"""The basic index E0 of a storey. Areas are in m², weights in kN and stresses in MPa."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from abalo.core.groups import Flags
from abalo.core.records import Array, array

METHODS = ("brazil", "original", "paho")
MOST_STOREYS = 8
# The method's values in kgf/cm², over 10: about 2 % more than their exact conversion.
STRENGTHS_MPA = {
    "c1": 1.0,
    "c2": 0.7,
    "sc": 1.5,
    "w1": 3.0,
    "w2": 2.0,
    "w3": 1.0,
    "m1": 3.0,
    "m2": 2.0,
    "m3": 1.2,
    "m4": 1.0,
}
COLUMNS, WALLS, PAHO_WALLS = ("c1", "c2", "sc"), ("w1", "w2", "w3"), ("m1", "m2", "m3", "m4")
MASONRY = ("mar", "ma", "a")
# PAHO's α for the brittle members, the walls and the columns, by the mode of failure.
MODES = {"A": (1.0, 0.7, 0.5), "B": (0.0, 1.0, 0.7), "C": (0.0, 0.0, 1.0)}
BRITTLE_F = 0.8


def concrete_factor(fc_mpa: Array) -> Array:
    """β.

    >>> concrete_factor(np.array([15.0, 20.0, 45.0])).tolist()
    [0.75, 1.0, 1.5]
    """
    return array(np.minimum(fc_mpa / 20, np.sqrt(fc_mpa / 20)))


def storey_factor(count: Array, storey: Array) -> Array:
    """φ of storey i of n."""
    return (count + 1) / (count + storey)


def column_kinds(clear_m: Array, short_side_m: Array, long_side_m: Array) -> dict[str, Flags]:
    """By h0/D. Where the direction is known, both sides are the one along it.

    >>> [kind for kind, is_it in column_kinds(*np.array([2.4, 0.4, 0.4])).items() if is_it]
    ['c2']
    """
    is_short, is_slender = np.round(clear_m / long_side_m, 9) <= 2, np.round(clear_m / short_side_m, 9) >= 6
    return {"sc": is_short, "c1": ~is_short & ~is_slender, "c2": ~is_short & is_slender}


@dataclass(frozen=True, eq=False)
class Strengths:
    """Each kind of member's strength over the weight carried. The last three are PAHO's masonry."""

    columns: Array
    short: Array
    walls: Array
    infill: Array
    confined: Array
    unconfined: Array


def strengths(
    areas_m2: Mapping[str, Array],
    weight_kn: Array,
    beta: Array,
    tau_mpa: Mapping[str, float],
    masonry_mpa: tuple[Array, Array],
) -> Strengths:
    """`masonry_mpa` is the masonry's shear strength τ0, and its normal stress σ0."""

    def concrete(kinds: tuple[str, ...]) -> Array:
        return 1000 * beta * sum(tau_mpa[kind] * areas_m2[kind] for kind in kinds) / weight_kn

    tau0, sigma0 = masonry_mpa
    brick = 1000 * np.minimum(beta, 1) * 0.6 * (0.45 * tau0 + 0.25 * sigma0) / weight_kn
    return Strengths(
        columns=concrete(("c1", "c2")),
        short=concrete(("sc",)),
        walls=concrete(WALLS + PAHO_WALLS),
        infill=1000 * 0.6 * 0.85 * tau0 * areas_m2["mar"] / weight_kn,
        confined=brick * areas_m2["ma"],
        unconfined=brick * areas_m2["a"],
    )


def without_short_columns(found: Strengths, has_walls: Flags) -> Array:
    """E0/φ when the walls fail, or with none the columns: formula (a)."""
    return array(found.walls + np.where(has_walls, 0.7, 1.0) * found.columns)


def with_short_columns(found: Strengths) -> Array:
    """E0/φ when the short columns fail: formula (b)."""
    return (found.short + 0.7 * found.walls + 0.5 * found.columns) * BRITTLE_F


def paho(found: Strengths, mode: str, is_brittle: Flags) -> Array:
    """E0/φ in one mode of failure."""
    brittle, walls, columns = MODES[mode]
    first = found.infill + found.short + found.unconfined + found.confined
    return array(
        (brittle * first + walls * found.walls + columns * found.columns) * np.where(is_brittle, BRITTLE_F, 1)
    )


def shiga(walls_m2: Array, columns_m2: Array, floors_m2: Array) -> tuple[Array, Array, Flags]:
    """I1 in cm²/m² and I2 in kgf/cm², for floors of 1000 kgf/m², and whether both are in the vulnerable range."""
    first, second = 1e4 * walls_m2 / floors_m2, 1000 * floors_m2 / (1e4 * (columns_m2 + walls_m2))
    return first, second, (first < 30) & (second > 12)
