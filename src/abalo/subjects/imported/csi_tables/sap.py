"""The model in SAP2000's tables, of versions 14 to 26, from its text or its workbook."""

import re

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import MassSource, Pattern
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import sap_joints, sap_members
from abalo.subjects.imported.csi_tables.draft import Draft, Names, modal_periods_s, require_tables, version_of
from abalo.subjects.imported.csi_tables.loads import read_loads
from abalo.subjects.imported.csi_tables.properties import Materials
from abalo.subjects.imported.csi_tables.tables import Row, Tables
from abalo.subjects.imported.reading import Imported

RESULT_TITLES = (
    "analysismessages|assembledjointmasses|basereactions|bucklingfactors|element|groups3|materiallist|modal"
    "|joint(displacements|reactions|velocities|accelerations)|objectsandelements|responsespectrummodal"
    "|sectioncutforces|totalenergy|(steel|concrete|aluminum|coldformed)(design|details|summary)"
)
# Settings, design, other analyses, and definitions that count only through what is assigned.
_IDLE_TITLES = re.compile(
    RESULT_TITLES
    + "|programcontrol|project|analysisoptions|options|preferences|overwrites|database|named|tablesauto"
    "|grid|general(grid|reference|ized)|groups|sectioncuts|rebarsizes|function|case|combination|auto|hinge"
    "|materialprop|framesectionprop|sectiondesigner|areasectionprop|(link|solid)(propertydef|frequency)"
    "|(cable|tendon)sectiondef|jointpattern|jointpunching|frame(design|output|hinge|endskew|rebar|lateralbrac)"
    "|(frame|area)materialtemp|areaedgeconstraint|arearebar|bridge(design)?preferences|vehicle|lane|multistepmoving"
    "|(frame|area|cable|link|solid|tendon)(named|propertymodifiersdef)"
)


def read_sap(tables: Tables, where: Where) -> Imported:
    """Return the model in SAP2000's tables."""
    if tables.is_cut_short:
        raise InputError("sap-cut-short", where)
    _require_tables(tables)
    draft = Draft(tables, Names("Joint"), Names("Frame"), Names("Area"))
    materials = Materials(draft)
    sap_joints.read_joints(draft)
    sap_joints.read_supports(draft)
    sap_joints.read_joint_masses(draft, materials)
    sap_joints.read_constraints(draft)
    sap_members.read_frames(draft, materials)
    sap_members.read_areas(draft, materials)
    if not draft.model.lines and not draft.model.areas:
        raise InputError("tables-lacking", where, titles="Connectivity - Frame")
    for name, row in draft.definitions("LoadPat", "Load Pattern Definitions").items():
        pattern = Pattern(csi.pattern_kind(row.text("DesignType", "")), row.number("SelfWtMult", default=0.0))
        draft.add_pattern(name, pattern, row)
    cases = draft.definitions("Case", "Load Case Definitions")
    modal = modal_case(tables)
    earlier_cases = _earlier_cases(cases, modal)
    _read_p_delta(draft, earlier_cases)
    _read_mass_source(draft, [modal, *earlier_cases] if modal else [])
    read_loads(draft)
    # A whole export has a row of this table for every frame, and so tells that no table was left out on purpose.
    if draft.model.lines and not tables.is_sap_text and not tables.has("Frame Auto Mesh Assignments"):
        draft.leave_out("sap-some-tables")
    imported = draft.finish(_IDLE_TITLES, version_of(tables, "SAP2000"), tables.units.name)
    imported.joint_count = len(tables.rows("Joint Coordinates"))
    imported.periods_s = modal_periods_s(tables, modal.text("Case") if modal else None)
    return imported


def _require_tables(tables: Tables) -> None:
    needs = [
        ["Program Control"],
        ["Joint Coordinates"],
        ["Connectivity - Frame", "Connectivity - Area"],
        ["Material Properties 02 - Basic Mechanical Properties"],
    ]
    if tables.rows("Connectivity - Frame"):
        needs += [["Frame Section Assignments"], ["Frame Section Properties 01 - General"]]
    if tables.rows("Connectivity - Area"):
        needs.append(["Area Section Assignments"])
    if not tables.is_sap_text:
        needs += [
            ["Load Pattern Definitions"],
            ["Load Case Definitions"],
            ["Mass Source", "Masses 1 - Mass Source"],
        ]
    require_tables(tables, *needs)


def modal_case(tables: Tables) -> Row | None:
    """Return the row of the modal case that the first spectral case uses, or else of the first modal case."""
    cases = tables.rows("Load Case Definitions")
    modal = {row.text("Case"): row for row in cases if row.word("Type", "") == "linmodal"}
    for row in cases:
        if row.word("Type", "") == "linrespspec" and row.text("ModalCase", "") in modal:
            return modal[row.text("ModalCase")]
    return next(iter(modal.values()), None)


def _earlier_cases(cases: dict[str, Row], case: Row | None) -> list[Row]:
    """Return the cases from whose end a case starts, the latest first."""
    earlier: dict[str, Row] = {}
    while case is not None and case.word("InitialCond", "zero") != "zero":
        name = case.text("InitialCond")
        if name not in cases or name in earlier:
            raise case.refusal("table-undefined", "InitialCond")
        case = cases[name]
        earlier[name] = case
    return list(earlier.values())


def _read_p_delta(draft: Draft, earlier_cases: list[Row]) -> None:
    """Take the loads of the nonlinear cases before the modal one, if the latest has geometric nonlinearity."""
    if not earlier_cases:
        return
    names = {case.text("Case") for case in earlier_cases}
    parameters = draft.definitions("Case", "Case - Static 4 - Nonlinear Parameters")
    latest = parameters.get(earlier_cases[0].text("Case"))
    is_staged = any(
        row.text("Case", "") in names for row in draft.rows("Case - Static 6 - Nonlinear Stage Data")
    )
    if latest is None or is_staged or any(case.word("Type") != "nonstatic" for case in earlier_cases):
        draft.leave_out("table-initial-case")
    if latest is None or latest.word("GeoNonLin", "none") == "none":
        return
    if latest.word("GeoNonLin") != "pdelta":
        draft.leave_out_cell(latest, "GeoNonLin")
    factors: dict[str, float] = {}
    for row in draft.rows("Case - Static 1 - Load Assignments"):
        if row.text("Case") not in names:
            continue
        if row.word("LoadType", "loadpattern") in ("loadpattern", "loadcase", "load"):
            pattern = draft.pattern_of(row, "LoadName")
            factors[pattern] = factors.get(pattern, 0.0) + row.number("LoadSF")
        else:
            draft.leave_out("table-initial-case")
    draft.model.p_delta = factors


def _read_mass_source(draft: Draft, cases: list[Row]) -> None:
    """Take the mass source that the first of these cases to name one names, or else the default one."""
    sources: dict[str, list[Row]] = {}
    name = ""
    for row in draft.rows("Mass Source", "Masses 1 - Mass Source"):
        name = row.text("MassSource", name)
        sources.setdefault(name, []).append(row)
    if not sources:
        return
    defaults = [rows for rows in sources.values() if rows[0].is_yes("IsDefault")]
    rows = (defaults or list(sources.values()))[0]
    for case in cases:
        if case.text("MassSource", "?") in sources:
            rows = sources[case.text("MassSource")]
            break
    first = rows[0]
    if first.has("MassFrom"):
        word = first.word("MassFrom")
        if word not in ("elements", "loads", "all", "elementsandloads"):
            draft.leave_out_cell(first, "MassFrom")
        source = MassSource(has_elements=word != "loads", has_added=word != "loads")
        has_loads = word != "elements"
    else:
        source = MassSource(has_elements=first.is_yes("Elements"), has_added=first.is_yes("Masses"))
        has_loads = first.is_yes("Loads")
    for row in rows:
        draft.audit(row, ["LoadPat", "Multiplier"])
        if has_loads and row.has("LoadPat"):
            pattern = draft.pattern_of(row)
            source.patterns[pattern] = source.patterns.get(pattern, 0.0) + row.number("Multiplier")
    draft.model.mass_source = source
