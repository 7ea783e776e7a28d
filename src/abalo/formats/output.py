"""Results as CSV and JSON text."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from abalo.core.records import Array

Content = bytes | Iterable[bytes]
"""A file, whole or in pieces."""
_LONG = 1000
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def csv_bytes(columns: Mapping[str, Sequence[object]], comments: Iterable[str] = ()) -> bytes:
    """UTF-8 with commas and decimal points. Text that a spreadsheet would run as a formula is escaped."""
    rows = zip(*(spelled(values, _cell) for values in columns.values()), strict=True)
    lines = [
        *(f"# {comment}" for comment in comments),
        ",".join(map(_cell, columns)),
        *map(",".join, rows),
        "",
    ]
    return "\n".join(lines).encode(errors="replace")


def spelled(values: Sequence[Any], write: Callable[[Any], str], number: str = "{}") -> Iterable[str]:
    """`write` of each value. A long column is written once for each distinct value, or if it holds only numbers
    all at once, each in the template `number`: Python takes ten times as long as orjson to spell a float.
    """
    if len(values) < _LONG:
        return map(write, values)
    if len(set(values[:: len(values) // _LONG])) < _LONG / 2:
        return map({value: write(value) for value in set(values)}.__getitem__, values)
    if not set(map(type, values)) <= {int, float, type(None)}:
        return map(write, values)
    import orjson

    before, after = number.split("{}")
    text = before + orjson.dumps(values).decode()[1:-1].replace(",", f"{after},{before}") + after
    return text.replace(f"{before}null{after}", write(None)).split(",")


def json_lines(columns: Mapping[str, Sequence[Any]]) -> Iterator[str]:
    """Each row of a long table as a JSON object."""
    import orjson

    def write(value: Any) -> str:
        return orjson.dumps(value).decode()

    cells = (
        part
        for index, (name, values) in enumerate(columns.items())
        for part in (repeat(f"{', ' if index else '{'}{write(name)}: "), spelled(values, write))
    )
    return map("".join, zip(*cells, repeat("}"), strict=False))


def joined(opening: str, parts: Iterable[str], separator: str, closing: str) -> Iterator[bytes]:
    """A long text in pieces, so that it is never in memory whole."""
    remaining, before = iter(parts), ""
    yield opening.encode()
    while piece := separator.join(islice(remaining, _LONG)):
        yield (before + piece).encode()
        before = separator
    yield closing.encode()


def matrix_csv(columns: Mapping[str, Array], digits: int = 7) -> bytes:
    """The same for long columns of finite numbers, much faster."""
    rows = np.column_stack(list(columns.values())) + 0.0
    line = ",".join([f"%.{digits}g"] * len(columns)) + "\n"
    return (",".join(columns) + "\n" + (line * len(rows)) % tuple(rows.ravel().tolist())).encode()


def labelled_matrix_csv(
    labels: Mapping[str, Sequence[object]], headings: Sequence[str], values: Array
) -> Content:
    """Columns of labels, then a row of `values` each, in pieces. NaN is left blank."""
    import orjson

    def lines() -> Iterator[str]:
        starts = map(",".join, zip(*(spelled(column, _cell) for column in labels.values()), strict=True))
        for first in range(0, len(values), _LONG):
            text = orjson.dumps(
                np.ascontiguousarray(values[first : first + _LONG]), option=orjson.OPT_SERIALIZE_NUMPY
            )
            rows = text[2:-2].decode().replace("null", "").split("],[")
            yield from map("{1},{0}".format, rows, starts)

    return joined(",".join(map(_cell, [*labels, *headings])) + "\n", lines(), "\n", "\n")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else ""
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    text = f"'{value}" if value.startswith(("=", "+", "-", "@", "\t")) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
