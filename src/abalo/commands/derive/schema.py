"""The keys of a study's file."""

from collections.abc import Callable, Collection
from typing import Annotated, Any

import numpy as np

from abalo.core import units
from abalo.core.notes import InputError, Where
from abalo.core.quantities import Measure
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    Read,
    field,
    file_of,
    flag,
    quantity,
    several,
    text,
    whole_number,
)
from abalo.formats.shapes import like, shape_of
from abalo.formats.toml_files import Context, Section, unknown_key
from abalo.subjects.records.request import read_seed
from abalo.subjects.scenario import schema as scenario
from abalo.subjects.soil import schema as profile

_MOST_VALUES = 200
_RANGE_KEYS = ("from", "to", "count")


def _values(measure: Measure, spaced: Callable[..., Any], least: int) -> Read:
    """Return a reader of a list, or of ``{ from = ..., to = ..., count = ... }``.

    `spaced` fills a range, as `numpy.linspace` does, and `least` is the fewest distinct values that will do.
    """
    read_value = quantity(measure)
    end = shapes.Key(shape_of(read_value), is_required=True)
    count = shapes.Key(shapes.Whole(1, _MOST_VALUES), is_required=True)
    as_range = shapes.Table({"from": end, "to": end, "count": count}, ["label.derive.range"])

    @like(shapes.Either([as_range, shapes.Several(end.shape, _MOST_VALUES)]))
    def read(raw: Any, context: Context, key: str) -> tuple[float, ...]:
        if isinstance(raw, dict):
            _check_range_keys(raw)
            first = read_value(raw["from"], context, key)
            last = read_value(raw["to"], context, key)
            count = whole_number(_MOST_VALUES)(raw["count"])
            values = spaced(first, last, count).round(6).tolist()
        else:
            values = several(read_value, _MOST_VALUES)(raw, context, key)
        if len(set(values)) < least:
            raise InputError("too-few-values", least=least)
        return tuple(sorted(set(values)))

    return read


def _check_range_keys(table: Collection[str]) -> None:
    for name in table:
        if name not in _RANGE_KEYS:
            raise unknown_key(name, _RANGE_KEYS, Where(key=name[:80]))
    for name in _RANGE_KEYS:
        if name not in table:
            raise InputError("missing-key", name=name)


class Ground(Section):
    """One of ``[[grounds]]``: a ground type, and the file of its soil profile."""

    name: Annotated[str, field(text)]
    profile: Annotated[str, field(file_of(FileKind.PROFILE))]


class Study(Section):
    """The whole file."""

    format: int
    name: Annotated[str | None, field(text)] = None
    region: scenario.NamedRegion
    magnitudes: Annotated[tuple[float, ...], field(_values(scenario.MAGNITUDE, np.linspace, 4))]
    distances_km: Annotated[tuple[float, ...], field(_values(scenario.DISTANCE, np.geomspace, 4))]
    frequencies_hz: Annotated[
        tuple[float, ...], field(_values(Measure(units.FREQUENCY, (0.1, 100), bare="Hz"), np.geomspace, 2))
    ] = ()
    saturate: Annotated[bool, field(flag)] = False
    fault: scenario.Fault | None = None
    grounds: list[Ground] = []
    columns: Annotated[int, field(whole_number(profile.MOST_COLUMNS))] = 200
    trim: Annotated[float, field(quantity(Measure(units.FRACTION, (0, 0.4), bare="")))] = 0.05
    seed: Annotated[int, field(read_seed)] = 1
    method: profile.Method | None = None
