"""The mass source, P-delta and the other options of the analysis, as the modal case has them."""

import re

from abalo.core.units import G
from abalo.structures.drawn.objects import MassSource
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.records import EtabsFile, Record
from abalo.subjects.imported.reading import MOST_PATTERNS

_MASS_KEYS = re.compile(
    "INCLUDE(ELEMENTS|ADDEDMASS|LOADS|MOVE|LATERALMASS|VERTICALMASS)|MOVERATIO[XY]|LUMPATSTORIES|ISDEFAULT"
    "|GRAVITY|SOURCE|LATERALONLY|STORYLEVELONLY|LOAD|FACTOR|NOTES|GUID"
)
_P_DELTA_KEYS = re.compile("METHOD|LOAD|FACTOR|TOL[DF]?|MAXITER")
_MODAL_KEYS = re.compile(
    "TYPE|INITCOND|MASSSOURCE|M(AX|IN)MODES|EIGEN.*|ALLOWAUTOFREQSHIFT|ACCEL|LOADPAT|LINK|TARGETPAR|STATICCORR"
    "|MAXCYC|DESIGNTYPE|NOTES|GUID"
)
_VERSION_9_SOURCES = {
    "MASS": (True, False),
    "LOADS": (False, True),
    "MASSANDLOADS": (True, True),
    "BOTH": (True, True),
}


def is_version_9(file: EtabsFile) -> bool:
    """Return whether a file has the words of version 9, whose load cases are the later versions' load patterns."""
    if file.count("LOADPATTERN") or file.count("MASSSOURCE"):
        return False
    major = version_of(file).partition(".")[0]
    return bool(file.count("MASSOPTIONS")) or major in ("7", "8", "9")


def version_of(file: EtabsFile) -> str:
    """Return the version of ETABS that wrote a file, or nothing if it is not stated."""
    for record in file.each("PROGRAM", 1):
        version = re.match(r"\d{1,4}(\.\d{1,2}){0,2}(?!\d)", record.values.get("VERSION", ""), re.ASCII)
        if version:
            return version[0]
    return ""


class Options:
    """The options of a file's analysis.

    Attributes:
        patterns: The record of each load pattern, by name.
        modal_case: The modal case of the first response-spectrum case, or else the first one, if there is any.
    """

    def __init__(self, file: EtabsFile) -> None:
        self.file = file
        self._cases: dict[str, Record] = {}
        if is_version_9(file):
            self.patterns = file.by_name("LOADCASE")
        else:
            self.patterns = file.by_name("LOADPATTERN")
            self._cases = file.by_name("LOADCASE")
        file.limit("LOADPATTERN", len(self.patterns), MOST_PATTERNS)
        self.modal_case = self._find_modal_case()
        self._earlier_cases = self._find_earlier_cases()
        if self.modal_case:
            self.modal_case.leave_out_all_but(_MODAL_KEYS)
        for record, _ in file.lines("ACTIVEDOF", 1):
            if set(record.names[0].upper().split()) != set(csi.FREEDOMS):
                file.leave_out("etabs-active-freedoms")

    def _find_modal_case(self) -> Record | None:
        modal = {name: case for name, case in self._cases.items() if case.word("TYPE").startswith("MODAL")}
        for case in self._cases.values():
            if case.word("TYPE") == "RESPONSESPECTRUM" and case.name("MODALCASE") in modal:
                return modal[case.text("MODALCASE")]
        return next(iter(modal.values()), None)

    def _find_earlier_cases(self) -> dict[str, Record]:
        """Return the nonlinear cases at whose end the modal case starts, from the last."""
        earlier: dict[str, Record] = {}
        case = self.modal_case
        while case and case.word("INITCOND") not in ("", "PRESET", "NONE", "ZERO"):
            case = case.look_up("INITCOND", self._cases)
            if case.names[0] in earlier:
                raise case.bad_value("INITCOND")
            earlier[case.names[0]] = case
        return earlier

    def _add_factor(self, factors: dict[str, float], record: Record, key: str, factor: float) -> None:
        name = record.look_up(key, self.patterns).names[0]
        factors[name] = factors.get(name, 0.0) + factor

    def mass_source(self) -> MassSource:
        """Return the mass source of the modal case, or else the default one."""
        if self.file.count("MASSOPTIONS"):
            return self._mass_options()
        sources = self.file.by_name("MASSSOURCE")
        if not sources:
            return MassSource(is_lateral_only=True, is_lumped_at_storeys=True)
        source = self._source_in_use(sources)
        source.leave_out_all_but(_MASS_KEYS)
        if source.is_yes("INCLUDEMOVE") and (
            source.number("MOVERATIOX", 0.0) or source.number("MOVERATIOY", 0.0)
        ):
            self.file.leave_out("etabs-moved-mass")
        if not source.is_yes("INCLUDELATERALMASS", True):
            self.file.leave_out("etabs-keyword", "MASSSOURCE INCLUDELATERALMASS")
        factors: dict[str, float] = {}
        for load, _ in self.file.lines("MASSSOURCELOAD", 3):
            if load.names[0] not in sources:
                raise load.undefined("MASSSOURCE")
            if load.names[0] == source.names[0] and source.is_yes("INCLUDELOADS"):
                load.values = {"LOADPATTERN": load.names[1], "FACTOR": load.names[2]}
                self._add_factor(factors, load, "LOADPATTERN", load.number("FACTOR"))
        return MassSource(
            has_elements=source.is_yes("INCLUDEELEMENTS"),
            has_added=source.is_yes("INCLUDEADDEDMASS"),
            patterns=factors,
            is_lateral_only=not source.is_yes("INCLUDEVERTICALMASS"),
            is_lumped_at_storeys=source.is_yes("LUMPATSTORIES"),
        )

    def _source_in_use(self, sources: dict[str, Record]) -> Record:
        for case in [self.modal_case, *self._earlier_cases.values()]:
            if case and case.word("MASSSOURCE") not in ("", "PREVIOUS", "DEFAULT"):
                return case.look_up("MASSSOURCE", sources)
        for source in sources.values():
            if source.is_yes("ISDEFAULT"):
                return source
        return next(iter(sources.values()))

    def _mass_options(self) -> MassSource:
        """Return the mass source of version 9, which divides loads by a gravity of its own."""
        options = self.file.options("MASSOPTIONS")
        options.leave_out_all_but(_MASS_KEYS)
        if options.word("SOURCE", "MASS") not in _VERSION_9_SOURCES:
            raise options.bad_value("SOURCE")
        has_elements, has_loads = _VERSION_9_SOURCES[options.word("SOURCE", "MASS")]
        gravity_m_s2 = options.size_m("GRAVITY", G)
        factors: dict[str, float] = {}
        for load in self.file.each("MASSOPTIONS", 0):
            if has_loads and "LOAD" in load:
                self._add_factor(factors, load, "LOAD", load.number("FACTOR") * G / gravity_m_s2)
        return MassSource(
            has_elements=has_elements,
            has_added=has_elements,
            patterns=factors,
            is_lateral_only=options.is_yes("LATERALONLY"),
            is_lumped_at_storeys=options.is_yes("STORYLEVELONLY"),
        )

    def p_delta(self) -> dict[str, float] | None:
        """Return the factors on the patterns of P-delta, or None if it is that of the mass's weight."""
        if self._earlier_cases:
            return self._loads_of_earlier_cases()
        options = self.file.options("PDELTA")
        method = options.word("METHOD", "NONE")
        if method == "NONE":
            return {}
        options.leave_out_all_but(_P_DELTA_KEYS)
        if method.startswith(("NONITERATIVE", "MASS")):
            return None
        if not method.startswith("ITERATIVE"):
            raise options.bad_value("METHOD")
        factors: dict[str, float] = {}
        for load in self.file.each("PDELTA", 0):
            if "LOAD" in load:
                self._add_factor(factors, load, "LOAD", load.number("FACTOR"))
        return factors

    def _loads_of_earlier_cases(self) -> dict[str, float]:
        """Return the loads under which the modes are found, if the last case before them has P-delta."""
        cases = self._earlier_cases
        is_yielding = self.file.count("HINGEASSIGN") or self.file.count("HINGEAREAASSIGN")
        for case in cases.values():
            is_plain = case.word("TYPE") == "NONLINEARSTATIC" and case.word("LOADCONTROL", "FULL") == "FULL"
            if is_yielding or not is_plain or "ACCEL" in case or "MODE" in case or case.name("EXCLUDEGROUP"):
                self.file.leave_out("etabs-nonlinear-start")
        factors: dict[str, float] = {}
        if next(iter(cases.values())).word("NLGEOMTYPE", "NONE") == "NONE":
            return factors
        for load in self.file.each("LOADCASE", 1):
            if load.names[0] in cases and "LOADPAT" in load:
                self._add_factor(factors, load, "LOADPAT", load.number("SF", 1.0))
        return factors
