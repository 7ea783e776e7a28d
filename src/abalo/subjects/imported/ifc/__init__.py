"""Models in the structural analysis view of IFC. They need the extra ``ifc``."""

from abalo.subjects.imported.ifc.entities import is_ifc
from abalo.subjects.imported.ifc.model import read_ifc

__all__ = ["is_ifc", "read_ifc"]
