"""What the reader of another program's model gives, and the limits that every such reader keeps."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from abalo.core.language import Word
from abalo.core.notes import Where
from abalo.structures.drawn.objects import DrawnModel

LIMIT_MB = 50
MOST_JOINTS = 50_000
MOST_LINES = 100_000
MOST_AREAS = 50_000
MOST_STOREYS = 300
MOST_PATTERNS = 1000
MOST_LOADS = 1_000_000


class Omission(NamedTuple):
    """One kind of thing that a file has and Abalo leaves out.

    Attributes:
        what: Its key among the messages under ``left-out``.
        name: The file's own word for it, such as a keyword or a table's title, where `what` does not tell it.
            It is never a value that the file holds, which could be a folder or a licence number.
        matters: Whether it could change a period or a force, and so keeps a building from passing.
    """

    what: str
    name: str = ""
    matters: bool = True

    @property
    def words(self) -> Word:
        """What it is, for a message."""
        return Word.of(f"left-out.{self.what}", name=self.name)


@dataclass
class Imported:
    """A model as it was read.

    Attributes:
        program: The program and its version, such as ``"ETABS 19.1.0"``.
        units: The file's units of force and length, such as ``"kgf, m"``.
        left_out: How many there are of each thing that was left out.
        places: Where the file defines each joint, line and area, by name.
        periods_s: The program's own periods, if the file has them.
        joint_count: How many joints the file lists, if it has a list of them. Some may be on no line or area.
    """

    model: DrawnModel
    program: str
    units: str
    left_out: Counter[Omission] = field(default_factory=Counter)
    places: dict[str, Where] = field(default_factory=dict)
    periods_s: tuple[float, ...] = ()
    joint_count: int | None = None
