"""The shape of a whole table, found from the class that declares its keys."""

from inspect import get_annotations
from typing import Any, get_args, get_origin

from pydantic import PlainValidator
from pydantic.fields import FieldInfo

from abalo.formats import shapes
from abalo.formats.toml_files import DIMENSIONS, Section

# The keys that name an entry, and so come first in a form.
_NAMING_KEYS = ("name", "id")


def table_of(section: type[Section]) -> shapes.Table:
    """Return the shape of a section. A class's own keys come before those that it inherits.

    The labels of ``Storey``, in ``subjects/building``, are under ``label.building.Storey``. Failing that, they are
    under the name of a class from which it inherits, and last under ``label.building``.
    """
    names = [name for name in _NAMING_KEYS if name in section.model_fields]
    class_words = []
    folder_words = []
    for base in section.__mro__:
        if base is Section:
            break
        names += [name for name in get_annotations(base) if name in section.model_fields]
        folder = base.__module__.split(".")[-2]
        class_words.append(f"label.{folder}.{base.__name__}")
        folder_words.append(f"label.{folder}")

    keys = {}
    for name in names:
        # Abalo writes the version of the format itself.
        if name != "format":
            keys[name] = _key(section.model_fields[name])
    return shapes.Table(keys, (*class_words, *folder_words), getattr(section, "short_key", None))


def units_table() -> shapes.Table:
    """Return the shape of ``[units]``."""
    keys = {
        name: shapes.Key(shapes.Choice(dimension.shown, "choice.unit"))
        for name, dimension in DIMENSIONS.items()
    }
    return shapes.Table(keys, ["label.units"])


def _key(info: FieldInfo) -> shapes.Key:
    if info.is_required():
        return shapes.Key(_shape(info), is_required=True)
    return shapes.Key(_shape(info), default=info.default)


def _shape(info: FieldInfo) -> shapes.Shape:
    """Return the shape that a key's reader states, or else that of the sections in its type."""
    most = None
    for mark in info.metadata:
        if isinstance(mark, PlainValidator):
            return shapes.shape_of(mark.func)
        most = getattr(mark, "max_length", most)
    section = _section_in(info.annotation)
    if section is None:
        return shapes.TEXT
    if get_origin(info.annotation) is list:
        return shapes.Tables(table_of(section), most)
    if get_origin(info.annotation) is dict:
        return shapes.Named(table_of(section))
    return table_of(section)


def _section_in(annotation: Any) -> type[Section] | None:
    """Return the section in a type such as ``Fault | None`` or ``list[Layer]``, if there is one."""
    for kind in (annotation, *get_args(annotation)):
        if isinstance(kind, type) and issubclass(kind, Section):
            return kind
    return None
