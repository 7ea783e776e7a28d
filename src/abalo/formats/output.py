"""Writing results: CSV text, and folders whose files appear whole or not at all."""

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from abalo.core.notes import InputError, Where
from abalo.core.records import Array


def csv_bytes(columns: Mapping[str, Sequence[object]], comments: Iterable[str] = ()) -> bytes:
    """UTF-8 with commas and decimal points. Text that a spreadsheet would run as a formula is escaped."""
    text = io.StringIO()
    text.writelines(f"# {comment}\n" for comment in comments)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(value) for value in row] for row in zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def matrix_csv(columns: Mapping[str, Array], digits: int = 7) -> bytes:
    """The same for long columns of finite numbers, much faster."""
    rows = np.column_stack(list(columns.values())) + 0.0
    line = ",".join([f"%.{digits}g"] * len(columns)) + "\n"
    return (",".join(columns) + "\n" + (line * len(rows)) % tuple(rows.ravel().tolist())).encode()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else ""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@")) else value


def write_files(folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path] = ()) -> list[Path]:
    """Every file is written in full under another name before any takes its own. No input is replaced."""
    targets = {folder / name: content for name, content in files.items()}
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in targets}
    path = folder
    try:
        sources = [source for source in inputs if source.exists()]
        for path in targets:
            if path.is_dir():
                raise InputError("is-a-folder", Where(str(path)))
            if path.exists() and any(path.samefile(source) for source in sources):
                raise InputError("would-overwrite-input", Where(str(path)))
        for path, content in targets.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError("cannot-write", Where(str(path)), reason=error.strerror or str(error)) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)
    return list(targets)
