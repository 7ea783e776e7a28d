"""The clauses in which ASCE 7-05 differs from NBR 15421, for one direction of a building."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, replace

import numpy as np

from abalo.codes.asce7 import clauses
from abalo.codes.nbr15421 import provisions
from abalo.codes.provisions import Condition
from abalo.core.formulas import Step
from abalo.core.records import Array, array


@dataclass(frozen=True)
class Clauses(provisions.Clauses):
    """`zone` holds the design category, `ags0_g` 0.4·SDS and `ags1_g` SD1. `s1_g` is 0 where it is not known."""

    s1_g: float
    tl_s: float

    @property
    def importance(self) -> float:
        return clauses.IMPORTANCE[self.use]

    @property
    def sds_g(self) -> float:
        return 2.5 * self.ags0_g

    def period_cap(self) -> float:
        return clauses.period_cap(self.ags1_g)

    def coefficient(self, period_s: float) -> tuple[Step, ...]:
        i, r = self.importance, self.system.r
        is_long = period_s > self.tl_s
        cap = "S_D1 * T_L / (T**2 * (R / I))" if is_long else "S_D1 / (T * (R / I))"
        bounds = {
            "cs-plateau": ("C_s0 = S_DS / (R / I)", self.sds_g * i / r),
            "cs-cap": (
                f"C_smax = {cap}",
                float(clauses.falling_g(array(period_s), self.ags1_g, self.tl_s)) * i / r,
            ),
        }
        floors = {"0.01": clauses.MINIMUM_CS}
        if self.system.traits.supplement2:
            floors["0.044 * S_DS * I"] = 0.044 * self.sds_g * i
        if round(self.s1_g, 9) >= clauses.NEAR_FAULT_S1_G:
            floors["0.5 * S_1 / (R / I)"] = 0.5 * self.s1_g * i / r
        bounds["cs-least"] = (
            f"C_smin = max({', '.join(floors)})" if len(floors) > 1 else "C_smin = 0.01",
            max(floors.values()),
        )
        plateau, most, least = (value for _, value in bounds.values())
        cs, known = (
            max(min(plateau, most), least),
            {"S_DS": self.sds_g, "S_D1": self.ags1_g, "S_1": self.s1_g},
        )
        known |= {"R": r, "I": i, "T": period_s} | ({"T_L": self.tl_s} if is_long else {})
        steps = [
            replace(self.book.step("base-shear", label, formula, value, **known), governs=value == cs)
            for label, (formula, value) in bounds.items()
        ]
        values = {"C_s0": plateau, "C_smax": most, "C_smin": least}
        return *steps, self.book.step(
            "base-shear", "cs", "C_s = max(C_smin, min(C_s0, C_smax))", cs, **values
        )

    def conditions(
        self, period_s: float, estimated_for_m: float | None, irregularities: Set[str]
    ) -> Iterator[Condition]:
        self.book.cite("conditions")
        if "ABCDEF".index(self.zone) + 1 >= self.book.value("dynamic_from_category"):
            yield Condition("lateral-period", period_s, 3.5 * self.ags1_g / self.sds_g, "s")
            if "torsional" in irregularities:
                yield Condition("lateral-regularity")

    def drift_ratio(self, storey_count: int) -> float:
        traits = self.system.traits
        is_low_rise = traits.finishes != "brittle" and storey_count <= clauses.LOW_RISE_STOREYS
        limits = clauses.DRIFT_LIMITS.get(
            traits.masonry_walls or "low-rise" * is_low_rise, clauses.USUAL_DRIFT_LIMITS
        )
        return limits[max(list(clauses.IMPORTANCE).index(self.use) - 1, 0)]

    def diaphragm_forces(self, weights_kn: Array, forces_kn: Array) -> tuple[Step, Array, Array]:
        """Here the bounds apply."""
        step, *_ = super().diaphragm_forces(weights_kn, forces_kn)
        least, most = self.book.value("diaphragm_min"), self.book.value("diaphragm_max")
        lower_kn, upper_kn = (share * self.sds_g * self.importance * weights_kn for share in (least, most))
        unbounded = step.formula.partition(" = ")[2]
        formula = f"F_px = min(max({unbounded}, {least} * S_DS * I * w_x), {most} * S_DS * I * w_x)"
        values = {**step.values, "S_DS": self.sds_g, "I": self.importance}
        return (
            replace(step, formula=formula, values=values, result=np.clip(step.result, lower_kn, upper_kn)),
            lower_kn,
            upper_kn,
        )
