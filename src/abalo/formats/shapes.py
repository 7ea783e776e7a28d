"""The shape of a key's value: what a form must offer for it. Each reader in `fields` states its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from abalo.core.quantities import Measure

Reader = TypeVar("Reader", bound=Callable[..., Any])


class Shape:
    """The base of all shapes."""


@dataclass(frozen=True)
class Plain(Shape):
    """A value of which there is nothing more to say than its kind. See the four constants below."""

    kind: str


TEXT = Plain("text")
PLACE = Plain("place")
POINT = Plain("point")
SWITCH = Plain("switch")


@dataclass(frozen=True)
class Whole(Shape):
    """A whole number from `least` to `most`."""

    least: int
    most: int


@dataclass(frozen=True)
class Quantity(Shape):
    """A number, with its unit if it has one."""

    measure: Measure


@dataclass(frozen=True)
class Choice(Shape):
    """One of `values`. Their labels are the messages under the heading `words`, or else the values themselves."""

    values: Sequence[str]
    words: str = ""


@dataclass(frozen=True)
class Offered(Shape):
    """One of the things that Abalo lists elsewhere, such as a code's soils. `subject` names the list."""

    subject: str


@dataclass(frozen=True)
class File(Shape):
    """A file of one of the kinds that it `accepts`, or one of the `shipped` things, which go by name."""

    accepts: Sequence[str]
    shipped: Offered | None = None


@dataclass(frozen=True)
class Several(Shape):
    """A list of at most `most` values, or one value alone."""

    item: Shape
    most: int


@dataclass(frozen=True)
class Row(Shape):
    """A list of a fixed length. Its `items` are by the names of their labels under ``label.item``."""

    items: Mapping[str, Shape]


@dataclass(frozen=True)
class PerDirection(Shape):
    """One value for both directions, or one for each."""

    item: Shape


@dataclass(frozen=True)
class Either(Shape):
    """A value written in any of several `ways`: as a single value, a list or a table. The usual way is first."""

    ways: Sequence[Shape]


@dataclass(frozen=True)
class Key:
    """One key of a table. `default` is as its reader would give it."""

    shape: Shape
    is_required: bool = False
    default: Any = None


@dataclass(frozen=True)
class Table(Shape):
    """A table of known keys.

    Attributes:
        keys: The keys, in the order of a form.
        words: The headings of the messages among which their labels are sought, in order.
        short: The key for which a bare text stands, if one does.
    """

    keys: Mapping[str, Key]
    words: Sequence[str]
    short: str | None = None


@dataclass(frozen=True)
class Tables(Shape):
    """A list of at most `most` tables."""

    item: Table
    most: int | None = None


@dataclass(frozen=True)
class Named(Shape):
    """A table whose keys are the user's own names."""

    item: Shape


@dataclass(frozen=True)
class Setting(Shape):
    """A flag's text ``KEY=VALUE``, for one of the keys of `table`."""

    table: Table


def like(shape: Shape) -> Callable[[Reader], Reader]:
    """Return a decorator that states a reader's shape. The reader itself is unchanged, and so no slower."""

    def mark(read: Reader) -> Reader:
        vars(read)["shape"] = shape
        return read

    return mark


def shape_of(read: Callable[..., Any]) -> Shape:
    """Return the shape that a reader states. One that states none is taken to read a text."""
    shape: Shape = getattr(read, "shape", TEXT)
    return shape
