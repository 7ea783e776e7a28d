"""The model in ETABS's tables, in the layouts of versions 2016 and 17 and of versions 18 to 22."""

import re

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import MassSource, Pattern
from abalo.subjects.imported import csi
from abalo.subjects.imported.csi_tables import etabs_assignments as assignments
from abalo.subjects.imported.csi_tables import etabs_gaps, loads
from abalo.subjects.imported.csi_tables import etabs_geometry as geometry
from abalo.subjects.imported.csi_tables.draft import (
    PATTERN,
    Draft,
    Names,
    modal_periods_s,
    require_tables,
    version_of,
)
from abalo.subjects.imported.csi_tables.properties import Materials
from abalo.subjects.imported.csi_tables.tables import Row, Tables
from abalo.subjects.imported.reading import Imported

_IDLE_TITLES = re.compile(
    # Results
    "analysis(messages|log)|assembledjoint|basereactions|bucklingfactors|centersofmass|element|masssummary|materiallist"
    "|(beam|column|brace|pier|spandrel|link|design|shell|sectioncut)(forces|stresses|reactions)|story|tributary"
    "|diaphragm(center|forces|max|drifts|accel)|joint(design|displ|drifts|reactions|veloc|accel)|modal|responsespectrum"
    "|objectsandelements|(pier|spandrel)(section|label)"
    # Settings, design and other analyses
    "|programcontrol|project|analysisoptions(crack|sapfire|design|advanced)|options|preferences|miscell|grid|group"
    "|dimensionline|reference|named|sectioncut|tower|function|loadcase|loadcombination|auto(seismic|wind|notional)"
    "|loadpatterndefinitionsauto|.*(design(overwrites|preferences|summary|forces|load)|columnsummary|beamsummary)"
    "|(concrete|steel|composite|shearwall).*(overwrites|preferences|summary|envelope|rebar|pmm)|reinforcingbar|hinge"
    # Definitions, which count only through what is assigned
    "|materialprop|framesection|sectiondesigner|(area|shell)section|(slab|wall|deck|link|panelzone|spring)propertydef"
    "|diaphragm(definitions|s$)|pointobjectconnectivity|(design)?strip"
    "|tendonsection|(point|column|beam|brace|floor|wall|line|nullline|area|nullarea)bays"
    "|(jointcoordinates|(beam|column|brace|floor|wall)connectivity)(data)?$"
    # Assignments that are read elsewhere, or change no stiffness
    "|(joint|frame|area|shell)assignments(summary|sections|sectionproperties|outputstations|hinge|.*floormesh)"
    "|(area|shell)assignments(floorautomesh|wallautomesh|autoedge|edgeconstraint|floorcracking)"
    "|frameassignments(spandrel|notional|momentframe|columnsplice|floorcracking|rebar)|frameloadsassignmentsopenstructure"
)
_MATERIALS = (
    "Material Properties - Basic Mechanical Properties",
    "Material Properties - Concrete",
    "Material Properties - Steel",
    "Material Properties - Summary",
)


def read_etabs_tables(tables: Tables, where: Where) -> Imported:
    """Return the model in ETABS's tables, with its periods and what had to be assumed for tables that it lacks."""
    _require_tables(tables)
    draft = Draft(tables, Names("UniqueName"), Names("UniqueName"), Names("UniqueName"))
    draft.model.weighs_as_etabs = True
    if not geometry.has_objects(tables):
        # The names of the joints' elements are not always those of their objects.
        draft.joints.heading = "Element Name"
    geometry.read_geometry(draft)
    if not draft.model.lines and not draft.model.areas:
        raise InputError("tables-lacking", where, titles=geometry.MESHED_LINES)
    materials = Materials(draft)
    assignments.read_joint_assignments(draft)
    assignments.read_line_assignments(draft, materials)
    assignments.read_area_assignments(draft, materials)
    assignments.read_diaphragms(draft)
    modal = _modal_case(tables)
    _read_patterns(draft)
    _read_mass_source(draft, modal)
    _read_p_delta(draft, modal)
    _read_active_freedoms(draft)
    loads.read_loads(draft)
    imported = draft.finish(_IDLE_TITLES, version_of(tables, "ETABS"), _units_shown(tables))
    joints_title = geometry.POINTS if geometry.has_objects(tables) else geometry.MESHED_JOINTS
    imported.joint_count = len(tables.rows(joints_title))
    imported.periods_s = modal_periods_s(tables, modal.text("Name") if modal else None)
    etabs_gaps.fill_gaps(draft, imported)
    return imported


def _require_tables(tables: Tables) -> None:
    """Refuse a workbook that lacks what a model needs. The tables are named as its own version names them."""
    is_old = etabs_gaps.is_old_layout(tables)
    has_lines = tables.has(*geometry.LINES, geometry.MESHED_LINES, *assignments.LINE_SECTIONS)
    has_areas = tables.has(*geometry.AREAS, *geometry.MESHED_AREAS, *assignments.AREA_SECTIONS)
    needs: list[tuple[str, ...]] = [_MATERIALS]
    if has_lines or not has_areas:
        needs += [assignments.LINE_SECTIONS, assignments.LINE_PROPERTIES]
    if has_areas:
        needs += [assignments.AREA_SECTIONS, (*assignments.SLABS, *assignments.WALLS, *assignments.DECKS)]
    if is_old:
        needs = [(*titles[1:], titles[0]) for titles in needs]
    needs.append((*assignments.RESTRAINTS, *assignments.JOINT_SPRINGS, *assignments.AREA_SPRINGS))
    if geometry.has_objects(tables) or not (is_old or tables.has(geometry.MESHED_JOINTS)):
        needs.append((geometry.POINTS,))
        needs += _connectivity_needed(tables)
    else:
        needs.append((geometry.MESHED_JOINTS,))
        if has_lines:
            needs.append((geometry.MESHED_LINES,))
        if has_areas:
            needs.append(geometry.MESHED_AREAS[::-1] if is_old else geometry.MESHED_AREAS)
    require_tables(tables, *needs, *etabs_gaps.tables_in_summary(tables))


def _connectivity_needed(tables: Tables) -> list[tuple[str, ...]]:
    """Return the table of each kind of object that has a section, as the first letter of its label tells."""
    kinds = {"C": "Column", "B": "Beam", "D": "Brace", "F": "Floor", "W": "Wall"}
    rows = tables.rows(*assignments.LINE_SECTIONS) + tables.rows(*assignments.AREA_SECTIONS)
    letters = {row.text("Label", "")[:1] for row in rows}
    if not rows:
        letters = {"C", "B"}
    return [(f"{kind} Object Connectivity",) for letter, kind in kinds.items() if letter in letters]


def _units_shown(tables: Tables) -> str:
    """Return the units of force and length in which the workbook shows a weight and a joint."""
    weights = tables.find(*_MATERIALS)
    joints = tables.find(geometry.POINTS, geometry.MESHED_JOINTS)
    if weights is None or joints is None:
        return ""
    force = weights.units.get("unitweight", "").partition("/")[0]
    shown = csi.units_named(force, joints.units.get("x") or joints.units.get("globalx", ""))
    return shown.name if shown else ""


def _modal_case(tables: Tables) -> Row | None:
    """Return the first row of the modal case that the first spectral case uses, or else of the first modal case."""
    modal: dict[str, Row] = {}
    for row in tables.rows("Modal Case Definitions - Eigen") + tables.rows("Modal Case Definitions - Ritz"):
        if row.has("Name"):
            modal.setdefault(row.text("Name"), row)
    for row in tables.rows("Load Case Definitions - Response Spectrum"):
        if row.text("Modal Case", "") in modal:
            return modal[row.text("Modal Case")]
    return next(iter(modal.values()), None)


def _read_patterns(draft: Draft) -> None:
    """Add the load patterns. Without their table, each that a load or the mass source names is permanent for now."""
    for name, row in draft.definitions("Name", *etabs_gaps.PATTERNS).items():
        if not name.startswith("~"):
            self_weight = row.number(("Self Weight Multiplier", "SelfWtMult"))
            draft.add_pattern(name, Pattern(csi.pattern_kind(row.text("Type")), self_weight), row)
    is_defined = draft.tables.has(*etabs_gaps.PATTERNS)
    titles = (*loads.ON_JOINTS, *loads.ALONG_LINES, *loads.AT_POINTS, *loads.ON_AREAS, loads.SETS)
    for row in draft.rows(*titles):
        name = row.text(PATTERN, "")
        if name.startswith("~"):
            draft.add_pattern(name, Pattern("other"), row)
        elif name and not is_defined:
            draft.add_pattern(name, Pattern("permanent"), row)


def _read_mass_source(draft: Draft, modal: Row | None) -> None:
    """Take the modal case's mass source, or else the default one."""
    sources: dict[str, list[Row]] = {}
    name = ""
    for row in draft.rows(*etabs_gaps.MASS_SOURCE):
        name = row.text("Name", name)
        sources.setdefault(name, []).append(row)
    if not sources:
        draft.model.mass_source = MassSource(is_lateral_only=True, is_lumped_at_storeys=True)
        return
    defaults = [rows for rows in sources.values() if rows[0].is_yes("Is Default")]
    rows = (defaults or list(sources.values()))[0]
    if modal is not None:
        rows = sources.get(modal.text("Mass Source", ""), rows)
    first = rows[0]
    if not first.is_yes(("Include Lateral Mass", "Include Lateral"), default=True):
        draft.leave_out_cell(first, "Include Lateral Mass")
    is_vertical = first.is_yes(("Include Vertical Mass", "Include Vertical"), default=True)
    source = MassSource(
        has_elements=first.is_yes(("Source Self Mass", "Include Elements")),
        has_added=first.is_yes(("Source Added Mass", "Include Added Mass")),
        is_lateral_only=first.is_yes("Lateral Only") or not is_vertical,
        is_lumped_at_storeys=first.is_yes(("Lump Mass", "Lump at Stories")),
    )
    has_loads = first.is_yes(("Source Load Patterns", "Include Loads"))
    if has_loads:
        require_tables(draft.tables, etabs_gaps.PATTERNS)
    for row in rows:
        draft.audit(row, [*PATTERN, "Multiplier"])
        if has_loads and row.has(PATTERN):
            pattern = draft.pattern_of(row)
            source.patterns[pattern] = source.patterns.get(pattern, 0.0) + row.number("Multiplier")
    draft.model.mass_source = source


def _read_p_delta(draft: Draft, modal: Row | None) -> None:
    """Take the preset P-delta. A modal case that starts from another case, or leaves out a group, is counted."""
    rows = draft.rows(*etabs_gaps.P_DELTA)
    if modal is not None:
        if modal.word("Exclude Group", "none") != "none":
            draft.leave_out_cell(modal, "Exclude Group")
        if "nonlinear" in modal.word("Stiffness Type", "") or modal.word("Nonlinear Case", "none") != "none":
            draft.leave_out("table-initial-case")
    if not rows:
        return
    method = rows[0].word(("Automation Method", "Auto Method", "Method"))
    if "mass" in method:
        draft.model.p_delta = None
    elif "load" in method:
        require_tables(draft.tables, etabs_gaps.PATTERNS)
        factors: dict[str, float] = {}
        for row in rows:
            pattern = draft.pattern_of(row)
            factors[pattern] = factors.get(pattern, 0.0) + row.number(("Scale Factor", "SF", "Multiplier"))
        draft.model.p_delta = factors
    elif method != "none":
        draft.leave_out_cell(rows[0], "Automation Method")


def _read_active_freedoms(draft: Draft) -> None:
    for row in draft.rows("Analysis Options - Active Degrees of Freedom", "Active Degrees of Freedom"):
        draft.hold_inactive_freedoms(row)
