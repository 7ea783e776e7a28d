"""What reports say of any frame: its picture, its modes, and the worst of its results."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from abalo.core.arrays import Array, array
from abalo.core.language import Translator
from abalo.design.responses import Envelope, Response
from abalo.reports.document import Block, Column, Figure, Paragraph, Table
from abalo.structures.frame.model import Frame
from abalo.structures.frame.piers import find_piers

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

    from abalo.structures.frame import grid

MOST_ROWS = 40
MOST_DRAWN = 6
FORCES = (("F_x", "kN"), ("F_y", "kN"), ("F_z", "kN"), ("M_x", "kN·m"), ("M_y", "kN·m"), ("M_z", "kN·m"))
_END_FORCES = ("N (kN)", "Vy (kN)", "Vz (kN)", "T (kN·m)", "My (kN·m)", "Mz (kN·m)")


def model_figure(frame: Frame, t: Translator, storeys: Sequence["grid.Storey"] = ()) -> Figure:
    """Return the picture of the frame at rest. `storeys` are those of its grid, if it has one."""

    def draw_model(canvas: "Canvas") -> None:
        from abalo.subjects.frame import plots

        plots.model(canvas, t, frame, storeys)

    return Figure("model", t("frame.model-figure"), draw_model, 9)


def shapes_figure(
    frame: Frame, t: Translator, name: str, caption: str, shapes: Callable[[], dict[str, Array]], count: int
) -> Figure:
    """Return a figure of `count` deformed shapes, which `shapes` gives by title only when it is drawn.

    The figure whose `name` is ``modes`` has no scale. Any other states its largest translations.
    """

    def draw(canvas: "Canvas") -> None:
        from abalo.subjects.frame import plots

        plots.deformed(canvas, t, frame, shapes(), to_scale=name != "modes")

    return Figure(name, caption, draw, 6 if count <= 3 else 11)


def modes(
    frame: Frame,
    t: Translator,
    periods_s: Array,
    ratios: dict[str, Array],
    shape: Callable[[int], Array],
    most: int,
) -> Iterator[Block]:
    """Yield the table of the modes and the figure of the first few.

    Args:
        frame: The frame to which the shapes belong.
        t: The report's language.
        periods_s: The period of each mode.
        ratios: Each mode's share of the mass, as a fraction, by direction.
        shape: What gives the shape of a mode counted from 0, with a row of six for each node.
        most: The most rows of the table. Past it, the first and the heaviest modes are listed.
    """
    priorities = np.max(list(ratios.values()), axis=0)
    # No share of the mass is over 1, so the modes that are drawn come first.
    priorities[:MOST_DRAWN] += 1
    rows = np.sort(np.argsort(-priorities, kind="stable")[:most])
    columns = [
        Column(t("column.mode"), (rows + 1).tolist()),
        Column("", periods_s[rows].tolist(), "T_i", "s", ".4f"),
        Column("", (1 / periods_s[rows]).tolist(), "f_i", "Hz", ".3f"),
    ]
    for direction, shares in ratios.items():
        columns.append(Column(direction, (100 * shares[rows]).tolist(), unit="%", spec=".1f"))
    for direction, shares in ratios.items():
        columns.append(
            Column(f"Σ {direction}", (100 * np.cumsum(shares)[rows]).tolist(), unit="%", spec=".1f")
        )
    caption_key = "frame.modes-table" if len(rows) == len(periods_s) else "frame.some-modes-table"
    yield Table(t(caption_key, count=len(periods_s)), columns, t("sheet.modes"))

    titles = []
    for number, period_s in enumerate(periods_s[:MOST_DRAWN], 1):
        titles.append(t("plot.mode", number=number, period_s=float(period_s)))

    def shapes() -> dict[str, Array]:
        return {title: shape(index) for index, title in enumerate(titles)}

    yield shapes_figure(frame, t, "modes", t("frame.modes-figure"), shapes, len(titles))


def force_columns(rows: Sequence[Array]) -> list[Column]:
    """Return the six columns of `rows` that each have three forces in kN and three moments in kN·m."""
    columns = []
    for values, (symbol, unit) in zip(array(rows).T, FORCES, strict=True):
        columns.append(Column("", values.tolist(), symbol, unit, ".2f"))
    return columns


def envelope_tables(frame: Frame, t: Translator, envelope: Envelope, name: str) -> Iterator[Block]:
    """Yield the envelope's reactions, for each end force the member that takes the most, and the piers' forces.

    `name` is that of the motion or the method, for the captions.
    """
    yield from _envelope_reactions(frame, t, envelope, name)
    if frame.members:
        yield _envelope_members(frame, t, envelope, name)
    if envelope.max.piers:
        greatest = envelope.max.parts["piers"]
        least = envelope.min.parts["piers"]
        yield piers_table(frame, t, greatest, t("piers.greatest", name=name))
        yield piers_table(frame, t, least, t("piers.least", name=name))


def piers_table(frame: Frame, t: Translator, forces: Array, caption: str) -> Table:
    """Return the `forces` of the piers' storeys, (rows, 12), at their feet. Of many, each pier's lowest is listed."""
    piers = find_piers(frame)
    rows = np.arange(len(forces))
    if len(rows) > MOST_ROWS:
        rows = np.sort(np.unique(piers.labels, return_index=True)[1])[:MOST_ROWS]
        caption += " " + t("piers.some", count=len(rows), total=len(forces))
    columns = [
        Column(t("piers.pier"), [piers.labels[row] for row in rows]),
        Column(t("piers.storey"), [piers.storeys[row] for row in rows]),
        Column(t("piers.angle"), piers.angles_deg[rows].tolist(), unit="°", spec=".0f"),
        *force_columns(list(forces[rows, :6])),
    ]
    return Table(caption, columns)


def _foundation_reactions(frame: Frame, response: Response) -> Array:
    """Return a row of six reactions for each pile, and then for each footing."""
    of_footings = response.parts["reactions"][list(frame.footings.values())]
    return np.vstack([response.parts["piles"], of_footings])


def _envelope_reactions(frame: Frame, t: Translator, envelope: Envelope, name: str) -> Iterator[Block]:
    """Yield the table of reactions, and a paragraph if any support lifts. Of many, only the extremes are listed."""
    kind = "piles" if frame.piles and not frame.footings else "reactions"
    names = [*frame.piles, *frame.footings]
    greatest = _foundation_reactions(frame, envelope.max)
    least = _foundation_reactions(frame, envelope.min)
    worst = np.maximum(greatest, -least)
    extremes = [*worst.argmax(axis=0), least[:, 2].argmin()]
    rows = np.arange(len(names)) if len(names) <= MOST_ROWS else np.unique(extremes)

    fx, fy, _fz, *moments = force_columns(list(worst[rows]))
    columns = [
        Column(t(f"frame.{kind}"), [names[row] for row in rows]),
        fx,
        fy,
        Column(t("frame.least"), least[rows, 2].tolist(), "F_z", "kN", ".2f"),
        Column(t("frame.greatest"), greatest[rows, 2].tolist(), "F_z", "kN", ".2f"),
        *moments,
    ]
    caption_key = "frame.envelope-reactions" if len(rows) == len(names) else "frame.envelope-extremes"
    yield Table(t(caption_key, name=name), columns, t("frame.envelope-sheet", name=name))

    lifted_count = int(np.count_nonzero(least[:, 2] < -1e-6 * worst[:, 2].max()))
    if lifted_count:
        yield Paragraph(t("frame.uplift", count=lifted_count, total=len(names)))


def _envelope_members(frame: Frame, t: Translator, envelope: Envelope, name: str) -> Table:
    """Return the table of the largest of each force in each type of member, and the member that has it."""
    at_ends = np.maximum(envelope.max.parts["members"], -envelope.min.parts["members"])
    forces = at_ends.reshape(-1, 2, 6).max(axis=1)
    labels = list(_END_FORCES)
    if "midspans" in envelope.max.parts:
        at_midspan = np.maximum(envelope.max.parts["midspans"], -envelope.min.parts["midspans"])
        forces = np.hstack([forces, at_midspan])
        labels += [t("frame.at-midspan", force=force) for force in _END_FORCES[4:]]

    columns = [Column(t("frame.end-force"), labels)]
    for member_type in ("beam", "wall", "brace", "pile"):
        members = np.flatnonzero(frame.types == member_type)
        if not members.size:
            continue
        largest = forces[members].max(axis=0)
        most_loaded = members[forces[members].argmax(axis=0)]
        member_names = []
        for member, force in zip(most_loaded, largest, strict=True):
            member_names.append(frame.members[member] if force > 1e-6 else "–")
        columns.append(Column(t(f"member-type.{member_type}"), largest.tolist(), spec=".2f"))
        columns.append(Column(t("frame.member"), member_names))
    return Table(t("frame.envelope-members", name=name), columns)
