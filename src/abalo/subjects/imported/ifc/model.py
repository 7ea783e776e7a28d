"""A whole IFC file, as a model."""

from abalo.core.notes import InputError, Where
from abalo.structures.drawn.objects import Storey
from abalo.subjects.imported.drawing.draft import Draft
from abalo.subjects.imported.drawing.storeys import set_storeys
from abalo.subjects.imported.ifc.entities import IfcFile
from abalo.subjects.imported.ifc.loads import Loads
from abalo.subjects.imported.ifc.structure import Structure
from abalo.subjects.imported.ifc.units import Units
from abalo.subjects.imported.reading import Imported

_CSI_PROGRAMS = ("ETABS", "SAP2000")


def read_ifc(content: bytes, where: Where) -> Imported:
    """Return the analysis model in an IFC file. Its mass is that of its self-weight and its permanent load cases."""
    file = IfcFile(content, where)
    if len(file.of_class("IfcStructuralAnalysisModel")) > 1:
        raise InputError("ifc-several-models", where)
    units = Units(file, where)
    csi_program = _csi_program(file)
    draft = Draft(where, f"{file.schema} ({csi_program})" if csi_program else file.schema, units.names)
    structure = Structure(file, units, draft, is_from_csi=bool(csi_program))
    Loads(file, units, draft, structure).add_all()
    draft.take_weights_as_mass()
    draft.leave_out("crossings-joined", matters=False)
    if csi_program:
        draft.leave_out("ifc-csi-losses")

    levels = []
    for storey in file.of_class("IfcBuildingStorey"):
        if storey.has("ObjectPlacement"):
            levels.append(Storey(storey.name, float(structure.placed(storey).origin_m[2])))
        elif storey.has("Elevation"):
            levels.append(Storey(storey.name, units.length * storey.value("Elevation")))
    set_storeys(draft, levels)
    return draft.imported


def _csi_program(file: IfcFile) -> str:
    """Return ETABS or SAP2000 if one of them wrote the file, and otherwise an empty text."""
    for application in file.of_class("IfcApplication"):
        for program in _CSI_PROGRAMS:
            if program in application.text("ApplicationFullName").upper():
                return program
    return ""
