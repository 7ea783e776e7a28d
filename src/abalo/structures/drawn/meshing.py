"""Turning a drawn model into a frame, and weighing it."""

from typing import NamedTuple

from abalo.core.notes import Notes
from abalo.structures.drawn.assembly import Assembly
from abalo.structures.drawn.lines import refuse_sections_without_shape, sections_without_shape
from abalo.structures.drawn.objects import DrawnModel
from abalo.structures.drawn.parts import Parts
from abalo.structures.drawn.storeys import DiaphragmMass, StoreyMass
from abalo.structures.frame.model import Frame


class Weighed(NamedTuple):
    """A model's storeys and its rigid diaphragms, each from the lowest, and the level of its base."""

    storeys: list[StoreyMass]
    diaphragms: list[DiaphragmMass]
    base_m: float


class Meshed(NamedTuple):
    """A model as a frame, with what `Weighed` has.

    A node has its joint's name. The pieces of line or area ``B1``, and the nodes added on it, are ``B1~1``,
    ``B1~2`` and so on. The master of diaphragm ``D1`` in storey ``Roof`` is node ``D1@Roof``.

    Attributes:
        joint_nodes: The index of each joint's node, but for the joints that the frame does not need.
    """

    frame: Frame
    storeys: list[StoreyMass]
    diaphragms: list[DiaphragmMass]
    base_m: float
    joint_nodes: dict[str, int]


def mesh(drawn: DrawnModel, notes: Notes) -> Meshed:
    """Return the frame that a drawn model comes to, or refuse by name what cannot be meshed."""
    refuse_sections_without_shape(drawn)
    parts = Parts(drawn, notes)
    assembly = Assembly(parts)
    numbers = assembly.numbers.tolist()
    joint_nodes = {
        name: numbers[node] for name, node in parts.layout.joint_nodes.items() if numbers[node] >= 0
    }
    return Meshed(assembly.builder.build(), parts.storeys, parts.diaphragms, parts.base_m, joint_nodes)


def weigh(drawn: DrawnModel, notes: Notes) -> Weighed:
    """Return the masses of a drawn model's storeys and diaphragms. A section with no shape weighs nothing."""
    sections = sections_without_shape(drawn)
    if sections:
        notes.warn("sections-not-weighed", sections=sections)
    parts = Parts(drawn, notes)
    return Weighed(parts.storeys, parts.diaphragms, parts.base_m)
