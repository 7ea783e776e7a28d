"""The lines that add a seismic action to a model, in the words, the units and the decimal mark of its file."""

import re
from collections.abc import Sequence

import numpy as np

from abalo.core.units import G
from abalo.subjects.imported.etabs_text.joints import Joints
from abalo.subjects.imported.etabs_text.options import Options, is_version_9
from abalo.subjects.imported.writing import AddedAction, AddedForces, AddedSpectrum, FloorForce

PAIRS_IN_A_LINE = 8
MODES_FOR_EACH_STOREY = 3
SAME_LEVEL_M = 1e-3

_QUOTED = re.compile('"[^"]*"')
_DECIMAL_COMMA = re.compile(r"\d,\d")
_NAMED_KEYWORDS = ("FUNCTION", "LOADPATTERN", "LOADCASE", "RSCASE", "THCASE", "COMBO")


class Additions:
    """What an action adds to a file.

    Attributes:
        lines: The new lines, by the heading that they go under.
    """

    def __init__(self, joints: Joints, options: Options, action: AddedAction) -> None:
        self.lines: dict[str, list[str]] = {}
        self._file = joints.file
        self._joints = joints
        self._is_version_9 = is_version_9(self._file)
        self._has_commas = self._find_commas()
        self._taken: set[str] = set()
        for keyword in _NAMED_KEYWORDS:
            self._taken.update(record.names[0].casefold() for record, _ in self._file.lines(keyword, 1))
        if action.spectra:
            modal_case = self._modal_case(options)
            for spectrum in action.spectra:
                self._add_spectrum(spectrum, modal_case)
        for forces in action.forces:
            self._add_forces(forces)

    def _find_commas(self) -> bool:
        for keyword in ("MATERIAL", "PREFERENCE", "STORY", "POINT", "FRAMESECTION", "SHELLPROP"):
            for _, line in self._file.rows.get(keyword, ()):
                if _DECIMAL_COMMA.search(_QUOTED.sub(" ", line)):
                    return True
        return False

    def _number(self, value: float) -> str:
        text = f"{value + 0.0:.9G}"
        return text.replace(".", ",") if self._has_commas else text

    def _new_name(self, wanted: str, endings: Sequence[str] = ("",)) -> str:
        """Return a name that is free with each of some endings, and take it."""
        name = wanted
        count = 1
        while any((name + ending).casefold() in self._taken for ending in endings):
            count += 1
            name = f"{wanted}{count}"
        self._taken.update((name + ending).casefold() for ending in endings)
        return name

    def _add(self, heading: str, *lines: str) -> None:
        self.lines.setdefault(heading, []).extend(lines)

    def _modal_case(self, options: Options) -> str:
        """Return the name of the modal case, and add one if there is none. Version 9 has an option in its place."""
        modes = MODES_FOR_EACH_STOREY * len(self._joints.model.storeys)
        if self._is_version_9:
            if not self._file.count("DYNAMICS"):
                self._add(
                    "ANALYSIS OPTIONS", f'DYNAMICS  MODES {modes}  MODETYPE "EIGEN"  TOL {self._number(1e-7)}'
                )
            return ""
        if options.modal_case:
            return options.modal_case.names[0]
        name = self._new_name("Modal")
        self._add(
            "LOAD CASES",
            f'LOADCASE "{name}"  TYPE  "Modal - Eigen"  INITCOND  "PRESET"',
            f'LOADCASE "{name}"  MAXMODES  {modes} MINMODES  1',
        )
        return name

    def _add_spectrum(self, spectrum: AddedSpectrum, modal_case: str) -> None:
        """Add a function in g, and a case along each axis whose factor turns that into the file's units."""
        name = self._new_name(spectrum.name, ("", "X", "Y"))
        damping = self._number(spectrum.damping)
        eccentricity = self._number(spectrum.eccentricity)
        self._add(
            "FUNCTIONS", f'FUNCTION "{name}"  FUNCTYPE "SPECTRUM"  DAMPRATIO {damping}  SPECTYPE "USER"'
        )
        pairs = []
        for period_s, acceleration_g in zip(spectrum.periods_s, spectrum.accelerations_g, strict=True):
            pairs.append(f"{self._number(period_s)}  {self._number(acceleration_g)}")
        for start in range(0, len(pairs), PAIRS_IN_A_LINE):
            values = "  ".join(pairs[start : start + PAIRS_IN_A_LINE])
            self._add("FUNCTIONS", f'FUNCTION "{name}"  TIMEVAL "{values}"')

        for direction, axis, scale in zip((1, 2), "XY", spectrum.scales, strict=True):
            # A spectrum may be for one direction only.
            if scale == 0:
                continue
            factor = self._number(scale * G / self._file.units.length_m)
            if self._is_version_9:
                case = f'RSCASE "{name}{axis}"'
                self._add(
                    "RESPONSE SPECTRUM CASES",
                    f'{case}  DAMP {damping}  DIRCOMBO "SRSS"  ANG 0  ECCENTRICITY {eccentricity}',
                    f'{case}  FUNC{direction} "{name}"  SF{direction} {factor}',
                    f'{case}  MODECOMBO "CQC"',
                )
            else:
                case = f'LOADCASE "{name}{axis}"'
                self._add(
                    "LOAD CASES",
                    f'{case}  TYPE  "Response Spectrum"  MODALCASE  {_quoted(modal_case)}',
                    f'{case}  ACCEL  "U{direction}"  FUNC  "{name}"  SF  {factor}',
                    f'{case}  MODALDAMPTYPE  "Constant"  CONSTDAMP  {damping}',
                    f"{case}  ECCENRATIOTYPICAL  {eccentricity}",
                )

    def _add_forces(self, forces: AddedForces) -> None:
        name = self._new_name(forces.name)
        if self._is_version_9:
            heading = "STATIC LOADS"
            self._add(heading, f'LOADCASE "{name}"  TYPE  "QUAKE"  SELFWEIGHT  0')
        else:
            heading = "LOAD PATTERNS"
            self._add(heading, f'LOADPATTERN "{name}"  TYPE  "Seismic"  SELFWEIGHT  0')
            self._add(
                "LOAD CASES",
                f'LOADCASE "{name}"  TYPE  "Linear Static"  INITCOND  "PRESET"',
                f'LOADCASE "{name}"  LOADPAT  "{name}"  SF  1',
            )

        eccentricity = f"ECC {self._number(forces.eccentricity)}"
        on_diaphragms = []
        for floor in forces.floors:
            is_alone = sum(abs(other.level_m - floor.level_m) < SAME_LEVEL_M for other in forces.floors) == 1
            diaphragm = self._diaphragm_of(floor) if is_alone else None
            if diaphragm is None:
                self._add_to_joints(name, forces, floor)
            elif self._is_version_9:
                on_diaphragms.append(
                    f'SEISMIC "{name}"  USERLOAD  {diaphragm}  {self._force(forces, floor.force_kn)}'
                )
            else:
                force = self._force(forces, floor.force_kn)
                on_diaphragms.append(
                    f'SEISMIC "{name}"  USERLOAD   SET 1  {diaphragm}  {force}  {eccentricity}'
                )
        if on_diaphragms:
            kind = f'"USER_LOADS"  {eccentricity}' if self._is_version_9 else '"User Loads"'
            self._add(heading, f'SEISMIC "{name}"  {kind}', *on_diaphragms)

    def _force(self, forces: AddedForces, force_kn: float) -> str:
        return f"F{forces.axis.upper()} {self._number(force_kn / self._file.units.force_kn)}"

    def _diaphragm_of(self, floor: FloorForce) -> str | None:
        """Return the quoted names of a floor's storey and its rigid diaphragm, or None unless it has just one."""
        model = self._joints.model
        at_level = {
            name for name, joint in model.joints.items() if abs(joint.xyz_m[2] - floor.level_m) < SAME_LEVEL_M
        }
        diaphragms = {model.joints[name].diaphragm for name in at_level}
        diaphragms.update(
            area.diaphragm for area in model.areas.values() if at_level.issuperset(area.corners)
        )
        names = [name for name in diaphragms if name]
        if self._joints.has_towers or len(names) != 1 or names[0] not in model.rigid_diaphragms:
            return None
        for storey in model.storeys:
            if abs(storey.level_m - floor.level_m) < SAME_LEVEL_M:
                return f"{_quoted(storey.name)}  {_quoted(names[0])}"
        return None

    def _add_to_joints(self, pattern: str, forces: AddedForces, floor: FloorForce) -> None:
        """Share a floor's force among its joints, with a couple that shifts it by the accidental eccentricity."""
        if not floor.shares:
            raise ValueError("a floor with no single rigid diaphragm needs its joints' shares")
        across = 1 if forces.axis == "x" else 0
        shares = np.array([share for _, share in floor.shares])
        places_m = np.array([self._joints.model.joints[name].xyz_m[across] for name, _ in floor.shares])
        arms_m = places_m - np.average(places_m, weights=shares)
        spread_m2 = shares @ arms_m**2
        if spread_m2 > SAME_LEVEL_M**2:
            shares = shares * (1 + forces.eccentricity * np.ptp(places_m) * arms_m / spread_m2)
        for (name, _), share in zip(floor.shares, shares, strict=True):
            point, level = self._joints.labels[name]
            joint = f"{_quoted(point)}  {_quoted(level.name)}"
            force = self._force(forces, share * floor.force_kn)
            self._add("POINT OBJECT LOADS", f'POINTLOAD  {joint}  TYPE "FORCE"  LC "{pattern}"  {force}')


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
