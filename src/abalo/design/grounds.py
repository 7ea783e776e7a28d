"""The records of a time history: generating them, scaling them, and pairing their components."""

from collections.abc import Sequence

import numpy as np

from abalo.core.formulas import Step
from abalo.core.notes import Notes
from abalo.core.records import array
from abalo.core.spectrum import Spectrum
from abalo.core.units import G
from abalo.design.dynamic_model import Model
from abalo.design.dynamics import Dynamics, Ground
from abalo.motion import synthesis
from abalo.motion.accelerogram import Accelerogram
from abalo.motion.response import response_spectrum
from abalo.motion.scaling import weakest_period


def generated(
    models: Sequence[Model], code_spectrum: Spectrum, dynamics: Dynamics, notes: Notes
) -> tuple[Ground, ...]:
    """Records that match over the usual periods, and over all those that the models' scaling looks at."""
    ranges_s = array([one.provisions.dynamic.scaling_range_s(one.period_s) for one in models])
    low_s, high_s = float(ranges_s.min()), float(ranges_s.max())
    target, options = dynamics.over(code_spectrum, low_s, high_s, notes), dynamics.history
    wanted_s = min(low_s, synthesis.RANGE_S[0]), max(high_s, synthesis.RANGE_S[1])
    low_s, high_s = np.clip(np.clip(wanted_s, *target.range_s), *synthesis.WIDEST_RANGE_S).tolist()
    matches = synthesis.generate(
        target.extended(), options.count, options.seed, (low_s, high_s), synthesis.default_duration_s(high_s)
    )
    misfit = max(match.misfit for match in matches)
    (notes.warn if misfit > synthesis.TOLERANCE else notes.info)(
        "records-generated",
        count=options.count,
        seed=options.seed,
        low_s=low_s,
        high_s=high_s,
        percent=100 * misfit,
    )
    return tuple(Ground(f"record-{n}", None, None, match.record) for n, match in enumerate(matches, 1))


def companions(
    own: Sequence[Ground],
    model: Model,
    grounds: Sequence[Ground],
    code_spectrum: Spectrum,
    dynamics: Dynamics,
    notes: Notes,
) -> list[Accelerogram | None]:
    """For each of one direction's records, the scaled record of the other direction's `model` that acts with it.

    A record is not independent of itself: where both directions share a list, each takes the next.
    """
    range_s = model.provisions.dynamic.scaling_range_s(model.period_s)
    target = dynamics.over(code_spectrum, *range_s, notes)
    scale, found = (
        dynamics.history.scale or needed_scale(model, grounds, target, range_s).result,
        list[Accelerogram | None](),
    )
    for index, one in enumerate(own):
        turn = (grounds[(index + step) % len(grounds)].accelerogram for step in range(len(grounds)))
        others = (
            other
            for other in turn
            if not np.array_equal(other.acceleration_m_s2, one.accelerogram.acceleration_m_s2)
        )
        found.append(next((other.scaled(scale) for other in others), None))
    if None in found:
        notes.warn("one-component")
    else:
        notes.info("two-components")
    return found


def needed_scale(
    model: Model, grounds: Sequence[Ground], target: Spectrum, range_s: tuple[float, float]
) -> Step:
    mean = response_spectrum([ground.accelerogram for ground in grounds], target.damping)
    period_s = weakest_period(mean, target, *range_s)
    pga_g = float(np.mean([ground.accelerogram.pga_m_s2 for ground in grounds])) / G
    return model.provisions.dynamic.record_scale(
        float(target.sa_g(period_s)), float(mean.sa_g(period_s)), pga_g
    )
