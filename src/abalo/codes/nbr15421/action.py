"""The seismic action of NBR 15421 at one site, with its working."""

from collections.abc import Set
from dataclasses import dataclass, replace
from functools import partial

from abalo.codes.base import Consequences, Part, Provisions, System
from abalo.codes.nbr15421 import clauses
from abalo.codes.nbr15421.provisions import Clauses
from abalo.codes.rules import Rulebook
from abalo.core.formulas import Step
from abalo.core.records import Array
from abalo.core.spectrum import Spectrum, sampling_periods

_BRANCHES = {
    2006: ("a_gs0 * (18.75 * T * (C_a / C_v) + 1)", "a_gs1 / T"),
    2023: ("a_gs0 * (37.5 * T * (C_a / C_v) + 1)", "a_gs1 / T", "T_D * a_gs1 / T**2"),
}


@dataclass(frozen=True)
class Action:
    year: int
    zone: str
    ag_g: float
    book: Rulebook

    @property
    def category(self) -> str:
        return clauses.CATEGORIES[self.zone]

    @property
    def sufficient_methods(self) -> tuple[str, ...]:
        full = ("equivalent-forces", "spectral", "history")
        return {"0": (), "1": ("minimum-forces", *full)}.get(self.zone, full)

    def parameters(self, soil: str) -> dict[str, float]:
        ca, cv = clauses.soil_factors(self.ag_g, soil)
        ags0_g, ags1_g = ca * self.ag_g, clauses.AGS1_FACTOR[self.year] * cv * self.ag_g
        return {"ca": ca, "cv": cv, "ags0_g": ags0_g, "ags1_g": ags1_g, "plateau_g": 2.5 * ags0_g}

    def spectrum(self, soil: str, damping: float = 0.05) -> Spectrum:
        self.book.cite("spectrum")
        ca, cv = clauses.soil_factors(self.ag_g, soil)
        eta = clauses.damping_correction(damping)
        if round(damping, 9) != 0.05:
            self.book.cite("damping")
            self.book.notes.warn("other-damping", percent=100 * damping, eta=eta)
        curve = partial(clauses.spectrum_g, year=self.year, ag_g=self.ag_g, ca=ca, cv=cv, eta=eta)
        periods = sampling_periods(corner * cv / ca for corner in clauses.CORNERS[self.year])
        return Spectrum(curve, periods, f"nbr15421:{self.year}", damping)

    def spectrum_steps(self, soil: str) -> tuple[Step, ...]:
        step, known = partial(self.book.step, "spectrum"), self.parameters(soil)
        ca, cv = known["ca"], known["cv"]
        steps = []
        if 0.10 < self.ag_g < 0.15:
            for symbol, value, (low, high) in (("C_a", ca, clauses.CA[soil]), ("C_v", cv, clauses.CV[soil])):
                formula = f"{symbol} = C_1 + (C_2 - C_1) * ((a_g - 0.1) / 0.05)"
                steps.append(step("soil-factor", formula, value, C_1=low, C_2=high, a_g=self.ag_g))
        share = "" if self.year == 2006 else f"{clauses.AGS1_FACTOR[self.year]} * "
        steps += [
            step("ags0", "a_gs0 = C_a * a_g", known["ags0_g"], "g", C_a=ca, a_g=self.ag_g),
            step("ags1", f"a_gs1 = {share}C_v * a_g", known["ags1_g"], "g", C_v=cv, a_g=self.ag_g),
        ]
        for n, corner in enumerate(clauses.CORNERS[self.year], 1):
            steps.append(
                step(
                    f"corner-{n}",
                    f"T_{'BCD'[n - 1]} = {corner} * (C_v / C_a)",
                    corner * cv / ca,
                    "s",
                    C_v=cv,
                    C_a=ca,
                )
            )
        rising, falling, *tail = _BRANCHES[self.year]
        return (
            *steps,
            step("rising", f"S_a = {rising}", None),
            step("plateau", "S_a = 2.5 * a_gs0", known["plateau_g"], "g", a_gs0=known["ags0_g"]),
            step("falling", f"S_a = {falling}", None),
            *(step("tail", f"S_a = {formula}", None) for formula in tail),
        )

    def vertical(self, horizontal: Spectrum) -> Spectrum:
        self.book.cite("vertical-spectrum")
        return replace(
            horizontal.times("vertical", self.book.value("vertical_spectrum")), component="vertical"
        )

    def minimum_forces(self, weights_kn: Array) -> Step:
        forces_kn = 0.01 * weights_kn
        return self.book.step(
            "minimum-forces", "floor-force", "F_x = 0.01 * w_x", forces_kn, "kN", w_x=weights_kn
        )

    def provisions(self, soil: str, use: str, system: System) -> Provisions:
        known = self.parameters(soil)
        self.book.cite("importance")
        return Clauses(self.zone, known["ags0_g"], known["ags1_g"], use, system, self.book)

    def consequences(self, irregularities: Set[str]) -> Consequences:
        book, severe = self.book, self.category == "C"
        weak, torsional = "weak-storey" in irregularities, "torsional" in irregularities
        found = Consequences(
            spatial_model=bool(irregularities & {"torsional", "out-of-plane", "non-parallel"}),
            torsion_matters=torsional,
            amplify_torsion=severe and torsional,
            both_directions=severe and "non-parallel" in irregularities,
            overstrength_in_supports=bool(irregularities & {"out-of-plane", "in-plane"}),
            storey_limits=(book.value("weak_storey_count"), book.value("weak_storey_height_m"))
            if weak
            else None,
        )
        cited = {
            "irregularities": bool(irregularities),
            "spatial-model": found.spatial_model,
            "edge-drift": torsional,
            "both-directions": found.both_directions,
            "weak-storey": weak,
        }
        book.cite(*(rule for rule, applies in cited.items() if applies))
        return found

    def vertical_effect(self, soil: str) -> Step:
        """Ev, as a share of the effect of permanent load."""
        share, ags0_g = self.book.value("vertical_effect"), self.parameters(soil)["ags0_g"]
        return self.book.step(
            "overstrength", "vertical-effect", f"e_v = {share} * a_gs0", share * ags0_g, a_gs0=ags0_g
        )

    def part_force(self, soil: str, part: Part, height_m: float) -> Step:
        least, most = self.book.value("part_min"), self.book.value("part_max")
        ags0_g, level_m = self.parameters(soil)["ags0_g"], min(part.level_m, height_m)
        force_kn = clauses.part_coefficient(part.ap, part.rp, level_m / height_m, least, most)
        force_kn *= ags0_g * part.ip * part.weight_kn
        formula = f"F_p = min(max((a_p / R_p) * (1 + 2 * (z / h_n)), {least}), {most}) * a_gs0 * I_p * W_p"
        values = {"a_p": part.ap, "R_p": part.rp, "I_p": part.ip, "W_p": part.weight_kn, "z": level_m}
        return self.book.step(
            "parts", "part-force", formula, force_kn, "kN", **values, h_n=height_m, a_gs0=ags0_g
        )
