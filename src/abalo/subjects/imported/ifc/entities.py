"""The entities of an IFC file. IfcOpenShell parses it in a process of its own, which a damaged file may end."""

import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np

from abalo.core.arrays import Array
from abalo.core.notes import InputError, Where, missing_extra
from abalo.core.text import shorten
from abalo.formats.files import decode
from abalo.subjects.imported.ifc import loading

_LONGEST_WAIT_S = 300
_LARGEST = 1e30
_MEMBER = re.compile(r"=\s*IFCSTRUCTURAL(CURVE|SURFACE)MEMBER", re.IGNORECASE)
# A text, a comment, or the number of an entity where it is defined or referred to.
_TOKEN = re.compile(r"'[^']*+'?|/\*(?:.*?\*/|.*)|#(\d{1,12})(\s*+=)?", re.DOTALL | re.ASCII)


def is_ifc(content: bytes) -> bool:
    """Return whether a file is in the text form of IFC."""
    start = content[:20_000].replace(b"\0", b"").upper()
    return b"ISO-10303-21" in start[:200] and re.search(rb"FILE_SCHEMA[\s(]+'IFC", start) is not None


class Entity:
    """An entity. An attribute that is not of the kind that is asked for is refused."""

    def __init__(self, file: "IfcFile", number: int, attributes: Mapping[str, Any], where: Where) -> None:
        self._file = file
        self._attributes = attributes
        self.number = number
        self.where = where

    @property
    def class_name(self) -> str:
        """The name of its class in the schema."""
        return str(self._attributes["is"][0])

    @property
    def name(self) -> str:
        """Its name, or else its number."""
        return shorten(self.text("Name") or self.text("ProfileName"), 100) or f"#{self.number}"

    def is_a(self, class_name: str) -> bool:
        """Return whether it is of a class, or of one that descends from it."""
        return class_name in self._attributes["is"]

    def fault(self, attribute: str) -> InputError:
        """Return the refusal of an attribute."""
        return InputError("ifc-bad-attribute", self.where, attribute=attribute, entity=self.class_name)

    def raw(self, attribute: str) -> Any:
        """Return an attribute as it is, which is None if it is not set or the class lacks it."""
        return self._attributes.get(attribute)

    def has(self, attribute: str) -> bool:
        """Return whether an attribute is set."""
        return self.raw(attribute) is not None

    def text(self, attribute: str) -> str:
        """Return a text or the word of an enumeration, which is empty if it is not set."""
        value = self.raw(attribute)
        return value.strip() if isinstance(value, str) else ""

    def value(self, attribute: str, default: float | None = None) -> float:
        """Return a number. With no `default` it must be set."""
        if default is not None and not self.has(attribute):
            return default
        return self._number(attribute, self.raw(attribute))

    def rows(self, attribute: str) -> list[list[float]]:
        """Return the numbers of a list of lists."""
        rows = []
        for row in self._list(attribute):
            if not isinstance(row, list) or not row:
                raise self.fault(attribute)
            rows.append([self._number(attribute, item) for item in row])
        return rows

    def triple(self, attribute: str) -> Array:
        """Return the two or three numbers of a point or a direction, as three."""
        values = [self._number(attribute, item) for item in self._list(attribute)]
        if len(values) not in (2, 3):
            raise self.fault(attribute)
        return np.array([*values, 0.0][:3])

    def entity(self, attribute: str) -> "Entity":
        """Return the entity that an attribute refers to."""
        return self._referred(attribute, self.raw(attribute))

    def entities(self, attribute: str) -> list["Entity"]:
        """Return the entities of a list, of which there are none if it is not set."""
        return [self._referred(attribute, item) for item in self._list(attribute)]

    def _list(self, attribute: str) -> list[Any]:
        items = self.raw(attribute) or []
        if not isinstance(items, list):
            raise self.fault(attribute)
        return items

    def _number(self, attribute: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < _LARGEST:
            raise self.fault(attribute)
        return float(value)

    def _referred(self, attribute: str, value: Any) -> "Entity":
        if not isinstance(value, dict):
            raise self.fault(attribute)
        return self._file.entities[value["#"]]


class IfcFile:
    """The entities of a file's analysis model, by their numbers."""

    def __init__(self, content: bytes, where: Where) -> None:
        text = decode(content, where, any_code_page=True)
        if "END-ISO-10303-21" not in text[-1000:]:
            raise InputError("ifc-damaged", where)
        if not _MEMBER.search(text):
            raise InputError("ifc-not-analysis", where)
        rows = _rows_of_entities(text, where)
        loaded = _apart(text, where)
        if loaded["count"] != len(rows):
            raise InputError("ifc-damaged", where)
        self.schema = str(loaded["schema"])
        self.entities: dict[int, Entity] = {}
        for number in sorted(map(int, loaded["entities"])):
            place = replace(where, row=rows.get(number))
            self.entities[number] = Entity(self, number, loaded["entities"][str(number)], place)

    def of_class(self, class_name: str) -> list[Entity]:
        """Return the entities of a class, in the order of their numbers."""
        return [entity for entity in self.entities.values() if entity.is_a(class_name)]

    def pointing_at(self, class_name: str, attribute: str) -> dict[Entity, list[Entity]]:
        """Return for each entity those of a class whose attribute, or list, refers to it."""
        pointing = defaultdict(list)
        for entity in self.of_class(class_name):
            if isinstance(entity.raw(attribute), list):
                for target in entity.entities(attribute):
                    pointing[target].append(entity)
            elif entity.has(attribute):
                pointing[entity.entity(attribute)].append(entity)
        return pointing


def _rows_of_entities(text: str, where: Where) -> dict[int, int]:
    """Return the line of each entity. One that is missing or doubled is refused: the library passes over it."""
    rows: dict[int, int] = {}
    referred: dict[int, int] = {}
    row = 1
    counted_to = 0
    for token in _TOKEN.finditer(text):
        if token[1] is None:
            continue
        number = int(token[1])
        row += text.count("\n", counted_to, token.start())
        counted_to = token.start()
        if token[2] is None:
            referred.setdefault(number, row)
        elif number in rows:
            raise InputError("ifc-damaged", replace(where, row=row))
        else:
            rows[number] = row
    for number, row in referred.items():
        if number not in rows:
            raise InputError("ifc-damaged", replace(where, row=row))
    return rows


def _apart(text: str, where: Where) -> dict[str, Any]:
    if find_spec("ifcopenshell") is None:
        raise missing_extra("ifc", where)
    command = [sys.executable, "-P", loading.__file__]
    # Each of NumPy's threads would take some of the memory that the process is allowed.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command,
            input=text.encode(),
            capture_output=True,
            timeout=_LONGEST_WAIT_S,
            check=True,
            env=environment,
        )
        loaded: dict[str, Any] = json.loads(done.stdout.rpartition(b"\n")[2])
    except (subprocess.SubprocessError, ValueError):
        raise InputError("ifc-damaged", where) from None
    return loaded
