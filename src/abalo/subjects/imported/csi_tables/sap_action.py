"""The rows of SAP2000's tables that define a seismic action."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from abalo.core.notes import InputError
from abalo.core.units import G
from abalo.structures.drawn.objects import DrawnModel
from abalo.subjects.imported.csi_tables import units
from abalo.subjects.imported.csi_tables.sap import modal_case
from abalo.subjects.imported.csi_tables.tables import Tables
from abalo.subjects.imported.writing import AddedAction, AddedForces, AddedSpectrum, FloorForce

_CASES = "Load Case Definitions"
_SAME_LEVEL_M = 0.05


class Quantity(NamedTuple):
    """A value in kN, m and s. `unit` is how SAP2000 heads its column, with the file's units for `F` and `L`."""

    value: float
    kind: units.Kind = units.NUMBER
    unit: str = "Unitless"


NewRow = dict[str, str | Quantity]


class ActionRows:
    """The rows to add to each table, by its title. No name in them clashes with one of the model's.

    Storey forces are loads on joints. Their accidental torsion is a pattern of its own, to be combined with either
    sign, whose name ends in ``_T``.
    """

    def __init__(self, tables: Tables, model: DrawnModel, action: AddedAction) -> None:
        self.by_title: dict[str, list[NewRow]] = {}
        self._tables = tables
        self._model = model
        self._taken = _names_in(tables)
        modal = modal_case(tables)
        self._modal = modal.text("Case") if modal else None
        self._initial = modal.text("InitialCond", "Zero") if modal else "Zero"
        for spectrum in action.spectra:
            self._add_spectrum(spectrum)
        for forces in action.forces:
            self._add_forces(forces)

    def _add(self, title: str, **cells: str | Quantity) -> None:
        self.by_title.setdefault(title, []).append(cells)

    def _free_name(self, wanted: str) -> str:
        name = wanted
        number = 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{wanted}_{number}"
        self._taken.add(name.casefold())
        return name

    def _add_case(self, name: str, kind: str, design: str, **cells: str) -> None:
        self._add(
            _CASES,
            Case=name,
            Type=kind,
            **cells,
            DesTypeOpt="Prog Det",
            DesignType=design,
            AutoType="None",
            RunCase="Yes",
        )

    def _modal_case(self) -> str:
        """Return the name of the model's modal case. A model with none gets one, with the program's defaults."""
        if self._modal is None:
            self._modal = self._free_name("MODAL")
            self._add_case(self._modal, "LinModal", "Other", InitialCond="Zero")
            self._add(
                "Case - Modal 1 - General",
                Case=self._modal,
                ModeType="Eigen",
                MaxNumModes=Quantity(12),
                MinNumModes=Quantity(1),
                EigenShift=Quantity(0, unit="Cyc/sec"),
                EigenCutoff=Quantity(0, unit="Cyc/sec"),
                EigenTol=Quantity(1e-9),
                AutoShift="Yes",
            )
        return self._modal

    def _add_spectrum(self, spectrum: AddedSpectrum) -> None:
        function = self._free_name(spectrum.name)
        damping = {"FuncDamp": Quantity(spectrum.damping)}
        for period_s, acceleration_g in zip(spectrum.periods_s, spectrum.accelerations_g, strict=True):
            point = {"Period": Quantity(period_s, unit="Sec"), "Accel": Quantity(acceleration_g)}
            self._add("Function - Response Spectrum - User", Name=function, **point, **damping)
            damping = {}
        for axis, freedom, scale in zip("XY", ("U1", "U2"), spectrum.scales, strict=True):
            if scale == 0:
                continue
            case = self._free_name(f"{spectrum.name}_{axis}")
            self._add_case(case, "LinRespSpec", "Quake", ModalCase=self._modal_case())
            self._add(
                "Case - Response Spectrum 1 - General",
                Case=case,
                ModalCombo="CQC",
                GMCf1=Quantity(1, unit="Cyc/sec"),
                GMCf2=Quantity(0, unit="Cyc/sec"),
                PerRigid="SRSS",
                DirCombo="SRSS",
                DampingType="Constant",
                ConstDamp=Quantity(spectrum.damping),
                EccenRatio=Quantity(spectrum.eccentricity),
                NumOverride=Quantity(0),
            )
            self._add(
                "Case - Response Spectrum 2 - Load Assignments",
                Case=case,
                LoadType="Acceleration",
                LoadName=freedom,
                CoordSys="GLOBAL",
                Function=function,
                Angle=Quantity(0, units.ANGLE, "Degrees"),
                TransAccSF=Quantity(scale * G, units.LENGTH, "{L}/sec2"),
            )

    def _add_pattern(self, wanted: str) -> str:
        """Add a load pattern and its static case, which has the stiffness of the modal one. Return their name."""
        name = self._free_name(wanted)
        self._add(
            "Load Pattern Definitions",
            LoadPat=name,
            DesignType="Quake",
            SelfWtMult=Quantity(0),
            AutoLoad="None",
        )
        self._add_case(name, "LinStatic", "Quake", InitialCond=self._initial)
        self._add(
            "Case - Static 1 - Load Assignments",
            Case=name,
            LoadType="Load pattern",
            LoadName=name,
            LoadSF=Quantity(1),
        )
        return name

    def _add_forces(self, forces: AddedForces) -> None:
        along = "xy".index(forces.axis)
        pattern = self._add_pattern(forces.name)
        for floor in forces.floors:
            for joint, share in floor.shares:
                self._add_load(pattern, joint, along, force_kn=share * floor.force_kn)
            if not floor.shares:
                joint = self._central_joint(floor)
                arm_m = self._arm_m(joint, along) - _arm_m(floor.centre_m, along)
                self._add_load(
                    pattern, joint, along, force_kn=floor.force_kn, moment_knm=-arm_m * floor.force_kn
                )
        if forces.eccentricity:
            torsion = self._add_pattern(f"{pattern}_T")
            for floor in forces.floors:
                self._add_torsion(torsion, floor, along, forces.eccentricity)

    def _add_torsion(self, pattern: str, floor: FloorForce, along: int, eccentricity: float) -> None:
        """Add a floor's accidental torque: on its diaphragm, or else as forces that grow away from its centre."""
        joints = [joint for joint, _ in floor.shares] or self._diaphragm_joints(floor)
        arms_m = [self._arm_m(joint, along) for joint in joints]
        torque_knm = floor.force_kn * eccentricity * (max(arms_m) - min(arms_m))
        if not floor.shares:
            self._add_load(pattern, self._central_joint(floor), along, moment_knm=torque_knm)
            return
        weights = np.abs([share for _, share in floor.shares])
        offsets_m = np.array(arms_m) - np.average(arms_m, weights=weights)
        spread_m2 = weights @ offsets_m**2
        if spread_m2 > 0:
            forces_kn = torque_knm * weights * offsets_m / spread_m2
            for joint, force_kn in zip(joints, forces_kn.tolist(), strict=True):
                self._add_load(pattern, joint, along, force_kn=force_kn)

    def _arm_m(self, joint: str, along: int) -> float:
        return _arm_m(self._model.joints[joint].xyz_m[:2], along)

    def _diaphragm_joints(self, floor: FloorForce) -> list[str]:
        """Return the joints at a floor's level that move with it as a rigid body in plan."""
        in_bodies: set[str] = set()
        for constraint in self._model.constraints:
            if constraint.is_body and {0, 1, 5} <= set(constraint.freedoms):
                in_bodies.update(constraint.joints)
        joints = []
        for name, joint in self._model.joints.items():
            if (joint.diaphragm or name in in_bodies) and abs(joint.xyz_m[2] - floor.level_m) < _SAME_LEVEL_M:
                joints.append(name)
        if not joints:
            raise InputError("sap-no-floor", self._tables.where, level_m=floor.level_m)
        return joints

    def _central_joint(self, floor: FloorForce) -> str:
        joints = self._model.joints
        return min(
            self._diaphragm_joints(floor), key=lambda name: math.dist(joints[name].xyz_m[:2], floor.centre_m)
        )

    def _add_load(
        self, pattern: str, joint: str, along: int, *, force_kn: float = 0.0, moment_knm: float = 0.0
    ) -> None:
        cells = {f"F{axis}": Quantity(0, units.FORCE, "{F}") for axis in "123"}
        cells |= {f"M{axis}": Quantity(0, units.MOMENT, "{F}-{L}") for axis in "123"}
        cells[f"F{along + 1}"] = Quantity(force_kn, units.FORCE, "{F}")
        cells["M3"] = Quantity(moment_knm, units.MOMENT, "{F}-{L}")
        self._add("Joint Loads - Force", Joint=joint, LoadPat=pattern, CoordSys="GLOBAL", **cells)


def _arm_m(point_m: tuple[float, float], along: int) -> float:
    """Return the moment about the origin's vertical of a force of 1 at a point, along x (0) or y (1)."""
    return -point_m[1] if along == 0 else point_m[0]


def _names_in(tables: Tables) -> set[str]:
    """Return the names of the model's functions, patterns, cases and combinations, in lower case."""
    titles: Iterable[str] = (
        key
        for key in tables.titles
        if key.startswith(("function", "loadpattern", "loadcase", "combinationdef"))
    )
    names = set()
    for title in titles:
        for row in tables.rows(title):
            names.add(row.text(("Name", "LoadPat", "Case", "ComboName"), "").casefold())
    return names
