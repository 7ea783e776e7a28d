"""Each formula that a report prints must give the number that the clause gave."""

import numpy as np
import pytest
from support import save, steps_in

import abalo
from abalo.core.formulas import evaluate
from abalo.structures.spectral import CORRELATIONS, correlations


def test_every_printed_formula_gives_its_result(busy, shaken, school, tower, tmp_path):
    starter = abalo.Building.read(abalo.example("building"))
    velocities = save(tmp_path, "vs.csv", "depth_m,vs_m_s\n5,150\n40,400\n")
    results = [
        busy,
        shaken,
        *(tower({"spectral.combination": rule, "site.zone": 0}) for rule in ("srss", "abssum")),
        abalo.check(starter.replace({"storeys.beams": None, "materials.modulus": "25 GPa"})),
        school(
            {"storeys.stiffness": "12000 kN/m", "plan": {"x": 15, "y": 10}, "overrides.diaphragm_factor": 1.2}
        ),
        abalo.find_site(at=(-3.73, -38.53), logs=velocities),
    ]
    steps = [step for result in results for step in steps_in(result) if step.result is not None]
    for step in steps:
        assert np.allclose(evaluate(step.expression, step.values), step.result, rtol=1e-12), step.formula
    assert len({step.label for step in steps}) > 40


@pytest.mark.parametrize("edition", ["nbr15421:2006", "nbr15421:2023"])
def test_the_printed_branches_are_the_spectrum(edition):
    action = abalo.find_site(code=edition, ag="0.12 g", soil="E").actions[0]
    steps = {step.label: step for step in action.spectrum_steps}
    known = {step.symbol: step.result for step in action.spectrum_steps}
    for label, period in {"rising": 0.03, "falling": 1.5, "tail": 6.0}.items():
        if label in steps:
            assert evaluate(steps[label].expression, known | {"T": period}) == pytest.approx(
                action.spectrum.sa_g(period)
            )


@pytest.mark.parametrize("kind", CORRELATIONS)
def test_the_printed_correlation_is_the_one_used(tower, kind):
    steps = tower({"spectral.correlation": kind}).actions[0].directions.x.spectral.steps
    printed = next(step for step in steps if step.label == "correlation")
    used = correlations(np.array([1.0, 0.8]), 0.05, kind)[0, 1]
    assert evaluate(printed.expression, {"xi": 0.05, "b": 0.8}) == pytest.approx(used)
