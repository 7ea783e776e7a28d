"""A whole SAF file, as a model."""

import re

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import Storey
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.storeys import set_storeys
from abalo.subjects.imported.reading import Imported
from abalo.subjects.imported.saf.book import LENGTH, Book, sheet_key
from abalo.subjects.imported.saf.loads import Loads
from abalo.subjects.imported.saf.members import Members
from abalo.subjects.imported.saf.sections import Sections
from abalo.subjects.imported.saf.supports import add_links, add_supports
from abalo.subjects.imported.saf.surfaces import Surfaces

_VERSION = re.compile(r"\d{1,2}(\.\d{1,2}){0,2}")
_NEWEST_VERSION = (2, 2)
# Sheets that change neither the stiffness nor the mass.
_HARMLESS = (
    "StructuralLoadCombination",
    "StructuralCurveActionThermal",
    "StructuralSurfaceActionThermal",
    "StructuralPointSupportDef",
    "StructuralPointSupportDeformation",
    "StructuralProxyElement",
    "ResultInternalForce1D",
    "ResultInternalForce2DEdge",
)
# Sheets that describe the file, or serve objects that are counted where they are used.
_UNCOUNTED = (
    "Project",
    "StructuralCurveMemberVarying",
    "StructuralProxyElementVertices",
    "StructuralProxyElementFaces",
    "NonLinearFunction",
)


def read_saf(content: bytes, where: Where) -> Imported:
    """Return the model in a SAF workbook. Its mass is that of its self-weight and its permanent load cases."""
    book = Book(content, where)
    version = book.settings.text("SAF Version")
    if not _VERSION.fullmatch(version):
        version = ""
    draft = Draft(where, f"SAF {version}".strip(), "kip, ft" if book.is_imperial else "kN, m")
    if version and tuple(map(int, version.split(".")[:2])) > _NEWEST_VERSION:
        draft.leave_out("saf-newer-version")
    if book.settings.text("Ignored objects") or book.settings.text("Ignored groups"):
        draft.leave_out("saf-ignored-objects")

    nodes = book.by_name("StructuralPointConnection")
    draft.imported.joint_count = len(nodes)
    for name, row in nodes.items():
        draft.add_joint(name, book.global_axes @ row.coordinates_m(), row.place)
    sections = Sections(book, draft)
    surfaces = Surfaces(book, draft, sections)
    members = Members(book, draft, sections, surfaces)
    if not members.beams and not surfaces.members:
        raise InputError("saf-no-members", where)
    add_supports(book, draft, members, surfaces)
    add_links(book, draft, members)
    Loads(book, draft, members, surfaces).add_all()
    draft.take_weights_as_mass()
    draft.leave_out("crossings-joined", matters=False)

    # Where the vertical axis points down, a level may be a coordinate or a height: the joints then tell the storeys.
    levels = [Storey(row.name, row.number("Height level", LENGTH)) for row in book.rows("StructuralStorey")]
    if book.global_axes[2].sum() > 0:
        set_storeys(draft, levels)
    _count_unread(book, draft)
    return draft.imported


def _count_unread(book: Book, draft: Draft) -> None:
    """Count the objects of every sheet that was not read. A sheet that is not known matters."""
    for name in book.unread_sheets():
        if sheet_key(name) in map(sheet_key, _UNCOUNTED):
            continue
        for _ in book.rows(name):
            draft.leave_out("saf-sheet", name, matters=sheet_key(name) not in map(sheet_key, _HARMLESS))
    for name in book.hidden:
        if sheet_key(name).startswith(("structural", "relconnects", "model", "compositeshape")):
            raise InputError("saf-hidden-sheet", book.where, name=name)
