"""A frame's results as long tables, a row for each loading and node or member."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from abalo.core.arrays import Array
from abalo.design.responses import Envelope, Response
from abalo.formats.output import Content, labelled_matrix_csv
from abalo.results.columns import Columns
from abalo.structures.frame.model import Frame
from abalo.structures.frame.piers import find_piers

_FORCES = ("fx_kn", "fy_kn", "fz_kn", "mx_knm", "my_knm", "mz_knm")
_END_FORCES = (
    *("fx_i_kn", "fy_i_kn", "fz_i_kn", "mx_i_knm", "my_i_knm", "mz_i_knm"),
    *("fx_j_kn", "fy_j_kn", "fz_j_kn", "mx_j_knm", "my_j_knm", "mz_j_knm"),
)
_PIER_FORCES = (
    *("fx_foot_kn", "fy_foot_kn", "fz_foot_kn", "mx_foot_knm", "my_foot_knm", "mz_foot_knm"),
    *("fx_top_kn", "fy_top_kn", "fz_top_kn", "mx_top_knm", "my_top_knm", "mz_top_knm"),
)
# For each table: the heading of the column that names its rows, and the headings of its values.
KINDS = {
    "base": (None, _FORCES),
    "reactions": ("node", _FORCES),
    "piles": ("pile", _FORCES),
    "piers": ("pier", _PIER_FORCES),
    "drifts": ("master", ("x_m", "y_m")),
    "displacements": ("node", ("x_m", "y_m", "z_m", "rx_rad", "ry_rad", "rz_rad")),
    "members": ("member", _END_FORCES),
    "midspans": ("member", ("my_knm", "mz_knm")),
}


class Loading(NamedTuple):
    """One response, and what the columns ``case``, ``kind`` and ``direction`` say of it."""

    name: str
    kind: str
    direction: str | None
    response: Response


def bounds(name: str, envelope: Envelope | None) -> Iterator[Loading]:
    """Yield the greatest and the least results of an envelope, if there is one."""
    if envelope:
        yield Loading(name, "envelope-max", None, envelope.max)
        yield Loading(name, "envelope-min", None, envelope.min)


def _row_labels(frame: Frame, kind: str) -> dict[str, Sequence[Any]]:
    """Return the columns that tell the rows of one loading apart, by their headings."""
    label = KINDS[kind][0]
    if label is None:
        return {}
    if label == "member":
        return {label: frame.members}
    if label == "pier":
        piers = find_piers(frame)
        return {label: piers.labels, "storey": piers.storeys, "angle_deg": (piers.angles_deg + 0.0).tolist()}
    return {label: frame.names[kind]}


def _stacked(frame: Frame, loadings: Sequence[Loading], kind: str) -> tuple[dict[str, list[Any]], Array]:
    """Return a table's columns of labels, and the matrix of its values."""
    headings = KINDS[kind][1]
    row_labels = _row_labels(frame, kind)
    labels: dict[str, list[Any]] = {"case": [], "kind": [], "direction": []}
    blocks: list[Array] = [np.empty((0, len(headings)))]
    for loading in loadings:
        block = loading.response.parts[kind]
        labels["case"] += [loading.name] * len(block)
        labels["kind"] += [loading.kind] * len(block)
        labels["direction"] += [loading.direction] * len(block)
        blocks.append(block)
    for heading, column in row_labels.items():
        labels[heading] = list(column) * len(loadings)
    # A millionth of a newton, or a thousandth of a nanometre, is rounding.
    decimals = 12 if kind in ("drifts", "displacements") else 9
    # Adding zero turns −0.0 into 0.0.
    return labels, np.asarray(np.round(np.vstack(blocks), decimals) + 0.0, np.float64)


def columns(frame: Frame, loadings: Sequence[Loading], kind: str) -> Columns:
    """Return the table of one of the `KINDS`, with None for a result that has no value."""
    labels, values = _stacked(frame, loadings, kind)
    cells = values.T.astype(object)
    cells[np.isnan(values.T)] = None
    return labels | dict(zip(KINDS[kind][1], cells.tolist(), strict=True))


def csv(frame: Frame, loadings: Sequence[Loading], kind: str) -> Content | None:
    """Return the table of one of the `KINDS` as CSV, or None if it has no rows."""
    labels, values = _stacked(frame, loadings, kind)
    return labelled_matrix_csv(labels, KINDS[kind][1], values) if len(values) else None
