"""A design program's modes, from the rows of its table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.notes import InputError
from abalo.design.program import ProgramModes
from abalo.subjects.building.program_readings import Mode

_MOST_MODES = 2000
_PERIODS_S = (1e-6, 100.0)
# The rounded shares of all the modes may add up to a little over the whole.
_WHOLE = 1.02


def read_modes(rows: Sequence[Mode]) -> ProgramModes | None:
    """Return the modes from the longest period, with their shares as fractions, or None if there are none."""
    if not rows:
        return None
    where = replace(rows[0].where, row=None)
    if len(rows) > _MOST_MODES:
        raise InputError("too-many-rows", where, limit=_MOST_MODES)
    if len({row.case for row in rows}) > 1:
        raise InputError("results-modal-cases", where)
    shortest_s, longest_s = _PERIODS_S
    for row in rows:
        if not shortest_s <= row.period_s <= longest_s or min(row.x, row.y) < 0:
            raise InputError("results-mode", row.where)

    in_order = sorted(rows, key=lambda row: row.period_s, reverse=True)
    shares = array([(row.x, row.y) for row in in_order])
    # Only percentages have a single share of over the whole.
    if shares.max() > _WHOLE:
        shares = shares / 100
    totals = shares.sum(axis=0)
    if totals.max() > _WHOLE or totals.min() < 1e-6:
        raise InputError("results-modal-sums", where, x=100 * float(totals[0]), y=100 * float(totals[1]))

    twist_shares: Array | None = None
    if all(row.twist is not None for row in in_order):
        twist_shares = array([row.twist or 0.0 for row in in_order])
        if np.max(twist_shares) > _WHOLE:
            twist_shares = twist_shares / 100
    return ProgramModes(
        periods_s=array([row.period_s for row in in_order]),
        mass_ratios={"x": shares[:, 0], "y": shares[:, 1]},
        twist_ratios=twist_shares,
    )
