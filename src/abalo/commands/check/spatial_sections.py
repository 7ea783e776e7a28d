"""The report's account of a building in 3D: its model, its modes, and what reaches its members and foundations."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from abalo.commands.check.layout import storey_column
from abalo.commands.check.result import CheckResult
from abalo.core.arrays import Array
from abalo.core.language import Translator
from abalo.design.results import OVERSTRENGTH, Spatial
from abalo.reports.document import Block, Column, Figure, Heading, Paragraph, Table
from abalo.results.working import Writer
from abalo.subjects.frame import sections as frame_sections

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

    from abalo.structures.frame import grid
    from abalo.subjects.building.grid import Layout

_PLANS_TO_A_FIGURE = 2


def model(result: CheckResult, t: Translator) -> Iterator[Block]:
    """Yield the section on the 3D model: its picture, its floors' centres, and its modes."""
    spatial = result.actions[0].spatial
    floors = result.structure.floors
    assert spatial and floors
    frame = floors.levels.frame

    def shape_at_nodes(mode_index: int) -> Array:
        at_floors = floors.modes[0].shapes[:, mode_index]
        return np.reshape(floors.effects.system.spread @ (floors.expansion @ at_floors), (-1, 6))

    yield Heading(t("spatial.heading"))
    shell_count = len(floors.effects.system.frame.shells)
    yield Paragraph(
        t("spatial.text", nodes=spatial.node_count, members=spatial.member_count, shells=shell_count)
    )
    if floors.levels.patches:
        yield Paragraph(t("spatial.patches", count=len(floors.levels.patches)))
    if not all(deck.is_slab for deck in floors.levels.decks):
        yield Paragraph(t("spatial.no-diaphragm"))
    if not floors.levels.is_plain:
        yield Paragraph(t("spatial.several-spans"))
    source = result.building.frame_source
    if source and source.layout:
        yield frame_sections.model_figure(frame, t, source.layout.storeys)
        yield from _plan_figures(source.layout, t)
    else:
        yield frame_sections.model_figure(frame, t)
    yield _centres_table(result, spatial, t)
    yield Heading(t("modes.heading"), 2)
    mass_ratios = dict(zip(("x", "y", "rz"), spatial.mass_ratios.T, strict=True))
    yield from frame_sections.modes(
        frame, t, spatial.periods_s, mass_ratios, shape_at_nodes, frame_sections.MOST_ROWS
    )


def _plan_figures(layout: "Layout", t: Translator) -> Iterator[Figure]:
    """Yield the plans of a grid's storeys. Neighbours with the same columns and walls share one."""

    def draw(storeys: dict[str, "grid.Storey"], canvas: "Canvas") -> None:
        from abalo.commands.check import plan_plots

        plan_plots.plans(canvas, t, layout.plan, storeys)

    titled_storeys = []
    last = 0
    for _, group in groupby(layout.storeys, key=lambda storey: (storey.columns, storey.walls)):
        equal_storeys = list(group)
        first = last + 1
        last += len(equal_storeys)
        title = t("spatial.plan-of-one" if first == last else "spatial.plan-of", first=first, last=last)
        titled_storeys.append((title, equal_storeys[0]))

    for number, start in enumerate(range(0, len(titled_storeys), _PLANS_TO_A_FIGURE), 1):
        storeys = dict(titled_storeys[start : start + _PLANS_TO_A_FIGURE])
        yield Figure(f"plan-{number}", t("spatial.plan-figure"), partial(draw, storeys))


def _centres_table(result: CheckResult, spatial: Spatial, t: Translator) -> Table:
    """Return each floor's centres of mass and of rigidity, and the frames' share of the shear where it is known."""
    columns = [storey_column(result, t)]
    for kind, centres_m in (("mass", spatial.mass_centres_m), ("rigidity", spatial.rigidity_centres_m)):
        title = t(f"spatial.centre-of-{kind}")
        columns.append(Column(title, centres_m[:, 0].tolist(), "x", "m", ".2f"))
        columns.append(Column(title, centres_m[:, 1].tolist(), "y", "m", ".2f"))
    for axis, shares in spatial.frame_shares.items():
        columns.append(Column(t("spatial.frames", axis=axis), (100 * shares).tolist(), unit="%", spec=".1f"))
    caption = t("spatial.shares-table" if spatial.frame_shares else "spatial.centres-table")
    return Table(caption, columns, t("spatial.centres"))


def envelopes(result: CheckResult, writer: Writer) -> Iterator[Block]:
    """Yield the section on one action's largest reactions and member forces, if the building is a 3D frame."""
    t = writer.t
    spatial = result.actions[0].spatial
    floors = result.structure.floors
    if not (spatial and floors and spatial.envelopes):
        return
    yield Heading(t("spatial.envelopes"))
    yield Paragraph(t("spatial.envelopes-text"))
    for method, envelope in spatial.envelopes.items():
        label = t(f"method-short.{method.removesuffix(OVERSTRENGTH)}").lower()
        if method.endswith(OVERSTRENGTH):
            label += ", Ω0"
        yield from frame_sections.envelope_tables(floors.levels.frame, t, envelope, label)
