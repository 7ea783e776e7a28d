"""The call to IfcOpenShell. As a script, it takes a file's text on standard input and gives its entities in JSON."""

import sys
from contextlib import suppress
from typing import Any

# The entities of an analysis model. Those that they refer to come with them.
_ROOTS = (
    "IfcStructuralItem",
    "IfcStructuralActivity",
    "IfcStructuralLoadGroup",
    "IfcStructuralAnalysisModel",
    "IfcRelConnectsStructuralMember",
    "IfcRelConnectsStructuralActivity",
    "IfcRelAssignsToGroup",
    "IfcRelAssociates",
    "IfcMaterialProperties",
    "IfcProfileProperties",
    "IfcBuildingStorey",
    "IfcProject",
    "IfcApplication",
)
_SCRIPT_MEMORY = 2**32


def load(text: str) -> dict[str, Any]:
    """Return the schema, how many entities were parsed, and those of the analysis model by their numbers.

    Each has its attributes by name, and its class and that class's ancestors under ``"is"``. A reference to another
    is ``{"#": number}``.
    """
    import ifcopenshell

    file: Any = ifcopenshell.file.from_string(text)
    schema: Any = ifcopenshell.schema_by_name(file.schema_identifier)
    waiting = [entity for root in _ROOTS for entity in file.by_type(root)]

    def plain(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return [plain(item) for item in value]
        if not isinstance(value, ifcopenshell.entity_instance):
            return value
        if not value.id():
            return plain(value[0])
        waiting.append(value)
        return {"#": value.id()}

    entities = {}
    while waiting:
        entity = waiting.pop()
        if entity.id() in entities:
            continue
        declaration = schema.declaration_by_name(entity.is_a())
        attributes = {}
        # The solids of a physical model, and the names of the file's authors, are not needed.
        if not entity.is_a("IfcElement") and not entity.is_a("IfcOwnerHistory"):
            for index, attribute in enumerate(declaration.all_attributes()):
                attributes[attribute.name()] = plain(entity[index])
        attributes["is"] = []
        while declaration is not None:
            attributes["is"].append(declaration.name())
            declaration = declaration.supertype()
        entities[entity.id()] = attributes
    return {"schema": file.schema, "count": sum(1 for _ in file), "entities": entities}


if __name__ == "__main__":
    import json

    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_SCRIPT_MEMORY, _SCRIPT_MEMORY))
    loaded = load(sys.stdin.buffer.read().decode())
    # The library may have written to the same stream.
    sys.stdout.write("\n" + json.dumps(loaded))
