"""Writing results: CSV and JSON text, and folders whose files appear whole or not at all."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import islice, repeat, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.notes import InputError, Where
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
    return "\n".join(lines).encode()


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


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """A full disk, a lack of permission or a locked file is a refusal that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError("cannot-write", Where(str(path)), reason=error.strerror or str(error)) from None


def write_files(folder: Path, files: Mapping[str, Content], inputs: Iterable[Path] = ()) -> list[Path]:
    """All of the files, or after a failure or Ctrl-C the folder as it was. No input is replaced.

    The first file is the first to go and the last to appear, so it marks a whole set even if the process is killed.
    """
    targets = {folder / name: content for name, content in files.items()}
    _refuse_clashes(targets, inputs)
    mark = os.urandom(4).hex()
    drafts = {path: path.with_name(f".{mark}-{number}.part") for number, path in enumerate(targets)}
    new_folders: list[Path] = []
    try:
        for path, content in targets.items():
            with writing(path):
                new_folders += reversed(list(takewhile(lambda one: not one.exists(), path.parents)))
                path.parent.mkdir(parents=True, exist_ok=True)
                with drafts[path].open("wb") as file:
                    file.writelines([content] if isinstance(content, bytes) else content)
        _swap(drafts)
    except BaseException:
        _try_each(Path.unlink, drafts.values())
        _try_each(Path.rmdir, reversed(new_folders))
        raise
    return list(targets)


def _refuse_clashes(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    sources = list(filter(os.path.exists, inputs))
    for path in targets:
        with writing(path):
            if path.is_dir():
                raise InputError("is-a-folder", Where(str(path)))
            if path.exists() and any(map(path.samefile, sources)):
                raise InputError("would-overwrite-input", Where(str(path)))


def _swap(drafts: Mapping[Path, Path]) -> None:
    """Every old file steps aside before a new one takes its name, so the two are never seen together.

    Windows refuses that first move for a file that a program has open.
    """
    if len(drafts) == 1:
        ((path, draft),) = drafts.items()
        with writing(path):
            draft.replace(path)
        return
    asides = {path: draft.with_suffix(".old") for path, draft in drafts.items() if os.path.lexists(path)}
    try:
        for path, aside in asides.items():
            with writing(path):
                path.replace(aside)
        for path, draft in reversed(list(drafts.items())):
            with writing(path):
                draft.replace(path)
    except BaseException:
        # The disk says how far it went: Ctrl-C may fall between a move and any record of it.
        _try_each(Path.unlink, (path for path, draft in drafts.items() if not os.path.lexists(draft)))
        _try_each(lambda path: asides[path].replace(path), reversed(asides))
        raise
    _try_each(Path.unlink, asides.values())


def _try_each(action: Callable[[Path], object], paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            action(path)
