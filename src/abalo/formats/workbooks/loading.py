"""The call to Calamine. As a script, it takes a workbook on standard input and gives its sheets pickled."""

import io
import sys
from contextlib import suppress
from typing import Any

Grid = list[list[Any]]
_SCRIPT_MEMORY = 2**31


def load(data: bytes, most_cells: int) -> dict[str, Grid] | None:
    """None if the visible sheets have more cells than that. A damaged workbook is a `ValueError`."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for one in book.sheets_metadata:
            if one.visible == SheetVisibleEnum.Visible and one.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(one.name)
                last_row, last_column = sheet.end or (0, 0)
                most_cells -= (last_row + 1) * (last_column + 1)
                if most_cells < 0:
                    return None
                sheets[one.name] = sheet.to_python(skip_empty_area=False)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no `Exception`, and its class cannot be imported.
        raise ValueError from error
    return sheets


if __name__ == "__main__":
    import pickle

    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_SCRIPT_MEMORY, _SCRIPT_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(load(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
