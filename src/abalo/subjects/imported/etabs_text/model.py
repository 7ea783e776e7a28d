"""A whole model, from the text that ETABS exports (.e2k) or saves beside its own file (.$et)."""

import re

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import DrawnModel
from abalo.subjects.imported.etabs_text.areas import Areas
from abalo.subjects.imported.etabs_text.joints import Joints
from abalo.subjects.imported.etabs_text.lines import Lines
from abalo.subjects.imported.etabs_text.loads import Loads
from abalo.subjects.imported.etabs_text.materials import Materials
from abalo.subjects.imported.etabs_text.options import Options, version_of
from abalo.subjects.imported.etabs_text.records import EtabsFile, shown
from abalo.subjects.imported.reading import Imported

_PROGRAM = re.compile(r'^[ \t]*PROGRAM[ \t]*"ETABS|^\$ STORIES - IN SEQUENCE', re.MULTILINE | re.IGNORECASE)
_READ = re.compile(
    "PROGRAM|UNITS|STORY|TOWER|DIAPHRAGM|MATERIAL|(FRAME|AUTO|SD|NONPRISMATIC)SECTION|SHELLPROP"
    "|(POINT|LINE|AREA)(ASSIGN|SPRING|LOAD)?|LOADPATTERN|LOADCASE|SHELLUNIFORMLOADSET|ACTIVEDOF|PDELTA"
    "|AUTOMESHOPTIONS|AUTORECTMESH|MASSSOURCE(LOAD)?|MASSOPTIONS"
)
_HARMLESS = re.compile(
    # Titles, grids and drawing.
    r"TITLE\d|PREFERENCE|(GEN)?GRID(SYSTEM)?|COORDSYSTEM|REFERENCE(PLANE|POINT|LINE)|DIM(ENSION)?LINE|ELEVATION"
    "|GROUP|PROJECTINFO|(PIER|SPANDREL)NAME"
    # Definitions, which do nothing until they are assigned.
    "|LINK(PROP.*)?|PANELZONE|(TENDON|BRB|JOIST|PIER)SECTION|SOILPROFILE|ISOLATEDCOLUMNFOOTING|NAMED.*"
    # Design.
    "|RLLF|REBARDEFINITION|CONCRETESECTION|.*PREFERENCE|(STEEL|CONCRETE|COMPOSITE|PIER|SPANDREL)DATA"
    "|SPECIALSEISMICDATA|AREAWALLHINGEREINF"
    # Other analyses and their output.
    "|SEISMIC|WIND(EXPOSURE)?|NOTIONAL(LOAD)?|FUNCTION|RSCASE|THCASE|DYNAMICS|MODELHINGESINLINKS|HINGEOVERWRITE"
    "|AUTOCONSTRUCTIONCASE|TABLESET|TENDON(LOAD)?|(DESIGN)?STRIP.*"
)
# The name among the messages, and whether it matters.
_LEFT_OUT = {
    "COMBO": ("etabs-combination", False),
    "HINGEASSIGN": ("etabs-hinge", False),
    "HINGEAREAASSIGN": ("etabs-hinge", False),
    "HINGEGENWALLASSIGN": ("etabs-hinge", False),
    "LINKASSIGN": ("etabs-link", True),
    "TENDONASSIGN": ("etabs-tendon", True),
    "LINECURVEDATA": ("etabs-curve", True),
    "AREACURVEDATA": ("etabs-curve", True),
}


def is_etabs_text(text: str) -> bool:
    """Return whether a text is a model of ETABS."""
    return _PROGRAM.search(text, 0, 20_000) is not None


def read_etabs_text(text: str, where: Where) -> Imported:
    """Return the model in the text of a .e2k or .$et file, of versions 9 to 22.

    Joints, lines and areas are named by their label and their storey, such as ``C1@Story2``.
    """
    joints, _ = read_model(EtabsFile(text, where))
    return joints.imported


def read_model(file: EtabsFile) -> tuple[Joints, Options]:
    """Read a file, and return its joints, which hold the model, and the options of its analysis."""
    model = DrawnModel(weighs_as_etabs=True)
    imported = Imported(model, f"ETABS {version_of(file)}".strip(), file.units.name, file.left_out)
    options = Options(file)
    model.mass_source = options.mass_source()
    model.p_delta = options.p_delta()

    joints = Joints(file, imported)
    materials = Materials(file)
    lines = Lines(joints, materials)
    areas = Areas(joints, materials)
    if not model.line_sections and not model.area_sections:
        raise InputError("etabs-no-members", file.where)
    Loads(joints, lines, areas, options.patterns).read()
    joints.assign()
    _count_other_keywords(file)
    return joints, options


def _count_other_keywords(file: EtabsFile) -> None:
    for keyword, rows in file.rows.items():
        if keyword in _LEFT_OUT:
            what, matters = _LEFT_OUT[keyword]
            # Each thing has the same quoted names at the start of all its lines.
            things = {re.split(r'"\s+(?=[A-Z])', line.lstrip(), maxsplit=1)[0] for _, line in rows}
            file.leave_out(what, matters=matters, count=len(things))
        elif not _READ.fullmatch(keyword) and not _HARMLESS.fullmatch(keyword):
            file.leave_out("etabs-keyword", shown(keyword), count=len(rows))
