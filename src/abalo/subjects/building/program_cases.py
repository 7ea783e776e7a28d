"""A design program's load cases: which are the earthquake's, and their shears and drifts by storey."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Notes, Where
from abalo.core.text import fold, shorten
from abalo.design.program import Drifts, ProgramCase
from abalo.structures.shear_building import drifts
from abalo.subjects.building.program_readings import Quantity, Reading, Readings
from abalo.subjects.building.program_storeys import ListedStorey, by_storey, in_order, storey_key

_MOST_STEPS = 100
_MOST_LISTED = 40
# Gravity alone leaves a shear of under this share of the weight, and drifts of under this share of the height.
_LEAST_SHEAR = 1e-4
_LEAST_DRIFT = 1e-6
# A storey that does not move is given this drift, so that its stiffness is finite.
_NO_DRIFT_M = 1e-9
_WIND = re.compile(r"\b(wind|vento|viento)|^w ?[xy]\b")
_DRIFTS = (Quantity.CENTRE_DRIFT, Quantity.MEAN_DRIFT, Quantity.LARGEST_DRIFT, Quantity.DISPLACEMENT)

Step = tuple[str, str]
"""The names of a case and of one of its sets of results."""


class CaseTables:
    """The results of every load case, arranged by case and step."""

    def __init__(self, readings: Readings, storeys: Sequence[ListedStorey], weight_kn: float) -> None:
        self._storeys = storeys
        self._weight_kn = weight_kn
        self._kinds = readings.case_kinds
        self._heights_m = {storey_key(storey.name): storey.height_m or 0.0 for storey in storeys}
        self._readings: dict[Step, dict[tuple[Quantity, str], list[Reading]]] = {}
        for reading in readings.values:
            if reading.case and storey_key(reading.storey) in self._heights_m:
                of_step = self._readings.setdefault((reading.case, reading.step), {})
                of_step.setdefault((reading.quantity, reading.axis), []).append(reading)

    @property
    def names(self) -> list[str]:
        """The names of the first cases, for a refusal to list."""
        names = dict.fromkeys(shorten(case) for case, _ in self._readings)
        return list(names)[:_MOST_LISTED] or ["–"]

    def kind_of(self, step: Step) -> str | None:
        """Return ``spectral``, ``static`` or ``other``, if the program says which a case is."""
        case, _ = step
        return self._kinds.get(case)

    def named(self, names: Sequence[str], where: Where) -> list[Step]:
        """Return all the steps of these cases. A name may also be that of one step, as ``EX 2`` is."""
        steps = []
        for name in names:
            key = storey_key(name)
            matching = [step for step in self._readings if storey_key(step[0]) == key]
            matching = matching or [step for step in self._readings if storey_key("".join(step)) == key]
            if not matching:
                raise InputError("results-no-such-case", where, name=shorten(name), choices=self.names)
            steps += matching
        if len(steps) > _MOST_STEPS:
            raise InputError("results-many-steps", where, limit=_MOST_STEPS)
        return list(dict.fromkeys(steps))

    def pushing(self, axis: str, among: Sequence[Step] | None = None) -> list[Step]:
        """Return the steps that load the building along an axis, at least half as much as across it."""
        across = "y" if axis == "x" else "x"
        steps = []
        for step in self._readings if among is None else among:
            along_size = self._size(step, axis)
            if along_size > 1 and along_size >= self._size(step, across) / 2:
                steps.append(step)
        return steps

    def _size(self, step: Step, axis: str) -> float:
        """Return a step's largest shear along an axis, or else its largest drift, over what gravity alone leaves."""
        of_step = self._readings[step]
        if any(quantity is Quantity.SHEAR for quantity, _ in of_step):
            shears_kn = [abs(reading.value) for reading in of_step.get((Quantity.SHEAR, axis), [])]
            return max(shears_kn, default=0.0) / (_LEAST_SHEAR * self._weight_kn)
        ratios = [0.0]
        for quantity in _DRIFTS:
            for key, drift_m in self._lengths_m(step, quantity, axis).items():
                ratios.append(drift_m / self._heights_m[key])
        return max(ratios) / _LEAST_DRIFT

    def shears_kn(self, step: Step, axis: str) -> Array | None:
        """Return the storey shears, each the mean of its top and its bottom, or None unless every storey has one."""
        readings = self._readings[step].get((Quantity.SHEAR, axis), [])
        shears_kn = in_order(by_storey(readings, fmean), self._storeys)
        if shears_kn is None or np.abs(shears_kn).min() < 1e-9:
            return None
        return np.abs(shears_kn)

    def floor_loads_kn(self, names: Sequence[str], where: Where) -> Array:
        """Return each floor's share of these gravity cases, from the axial force halfway up each storey."""
        carried_kn = np.zeros(len(self._storeys))
        for name in names:
            steps = self.named([name], where)
            readings = self._readings[steps[0]].get((Quantity.AXIAL_FORCE, ""), [])
            of_case_kn = in_order(by_storey(readings, fmean), self._storeys)
            is_lateral = self.pushing("x", steps) or self.pushing("y", steps)
            if of_case_kn is None or len(steps) > 1 or (is_lateral and self._is_mostly_lateral(steps[0])):
                raise InputError("results-not-gravity", where, name=shorten(name))
            carried_kn += np.abs(of_case_kn)
        return -np.diff(carried_kn, append=0.0)

    def _is_mostly_lateral(self, step: Step) -> bool:
        largest_kn = {}
        for (quantity, axis), readings in self._readings[step].items():
            if quantity in (Quantity.SHEAR, Quantity.AXIAL_FORCE):
                largest_kn[axis] = max(abs(reading.value) for reading in readings)
        return max(largest_kn.get("x", 0.0), largest_kn.get("y", 0.0)) > largest_kn[""]

    def drifts(self, step: Step, axis: str, *, is_static: bool, fills_gaps: bool = False) -> Drifts | None:
        """Return a step's drifts along an axis, or None if no kind of drift is given for every storey.

        The differences of displacements are drifts only in a static case. With `fills_gaps`, a storey that has no
        row does not drift, as programs leave out the rows that are nearly zero across the load.
        """

        def listed(quantity: Quantity) -> Array | None:
            lengths_m = self._lengths_m(step, quantity, axis)
            if fills_gaps and lengths_m:
                lengths_m = dict.fromkeys(self._heights_m, 0.0) | lengths_m
            drifts_m = in_order(lengths_m, self._storeys)
            return None if drifts_m is None else np.maximum(drifts_m, _NO_DRIFT_M)

        centre_m = listed(Quantity.CENTRE_DRIFT)
        mean_m = listed(Quantity.MEAN_DRIFT)
        largest_m = listed(Quantity.LARGEST_DRIFT)
        if centre_m is None and is_static:
            readings = self._readings[step].get((Quantity.DISPLACEMENT, axis), [])
            displacements_m = in_order(by_storey(readings, fmean), self._storeys)
            if displacements_m is not None:
                centre_m = np.maximum(np.abs(drifts(displacements_m)), _NO_DRIFT_M)
        if centre_m is None and mean_m is None and largest_m is None:
            return None
        if largest_m is not None and mean_m is not None and np.any(mean_m > 1.02 * largest_m + 1e-6):
            where = self._readings[step][Quantity.MEAN_DRIFT, axis][0].where
            raise InputError("results-mean-over-largest", replace(where, row=None), name=shorten(step[0]))
        return Drifts(centre_m=centre_m, mean_m=mean_m, largest_m=largest_m)

    def _lengths_m(self, step: Step, quantity: Quantity, axis: str) -> dict[str, float]:
        """Return, by storey, the largest unsigned value that any table gives."""
        in_metres = []
        for reading in self._readings[step].get((quantity, axis), []):
            length_m = abs(reading.value)
            if reading.is_ratio:
                length_m *= self._heights_m[storey_key(reading.storey)]
            in_metres.append(replace(reading, value=length_m, part=f"{reading.part} {reading.is_ratio}"))
        return by_storey(in_metres, max)

    def case(self, step: Step, axis: str, *, is_static: bool) -> ProgramCase | None:
        """Return a step's results under an earthquake along an axis, or None if it lacks its shears or its drifts."""
        shears_kn = self.shears_kn(step, axis)
        along = self.drifts(step, axis, is_static=is_static)
        if shears_kn is None or along is None:
            return None
        across = self.drifts(step, "y" if axis == "x" else "x", is_static=is_static, fills_gaps=True)
        return ProgramCase(
            name=shorten(" ".join(step).strip()), shears_kn=array(shears_kn), along=along, across=across
        )


def doubt_wind(steps: Sequence[Step], where: Where, notes: Notes) -> None:
    """Doubt a case that is named as the wind's, whose stiffness and eccentricity are seldom the earthquake's."""
    for case, _ in steps:
        if _WIND.search(fold(case)):
            notes.doubt("results-wind", where, name=shorten(case))
