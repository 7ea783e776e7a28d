"""Earthquake catalogues, told apart by their content."""

import re
from itertools import islice
from pathlib import Path

from abalo.catalogue.events import Events
from abalo.core.notes import InputError, Notes, Where
from abalo.formats.carried import SYNTHETIC
from abalo.formats.catalogues import bulletins
from abalo.formats.catalogues.rows import MOST_EVENTS
from abalo.formats.catalogues.tabular import read_table
from abalo.formats.files import decode, read_bytes
from abalo.formats.grids import is_workbook
from abalo.formats.long_tables import LIMIT_MB

_HEAD = 20_000
_SYNTHETIC = re.compile(r'(?m)^"?# *(SYNTHETIC|SINT[ÉE]TICO)\b')
_LAYOUTS = {
    "QuakeML": (r"\A\s*<(?!html|!doctype html)", bulletins.quakeml),
    "IPMA": (r"\A\s*\{", bulletins.ipma),
    "ISF": (r"(?m)^ +Date +Time +Err +RMS", bulletins.isf),
    "SISBRA RAW": (
        r"(?m)^#_ano_mmdd|^ ?\d{4} [\d-]{4} +[\dL.-]+ +[-+\d.]+ +[-+\d.]+ +\d+ +[A-Z]{2} ",
        bulletins.sisbra_raw,
    ),
}


def read_catalogue(path: Path, notes: Notes) -> tuple[str, Events]:
    """The name of its layout, and every row of it: those that cannot be used have a `reason`."""
    where, data = Where(str(path)), read_bytes(path, LIMIT_MB)
    text = "" if is_workbook(data) else decode(data, where)
    if _SYNTHETIC.search(text[:_HEAD]):
        notes.warn(SYNTHETIC, where)
    for name, (mark, read) in _LAYOUTS.items():
        if re.search(mark, text[:_HEAD], re.IGNORECASE):
            rows = list(islice(read(text, where), MOST_EVENTS + 1))
            if not 0 < len(rows) <= MOST_EVENTS:
                raise InputError("too-many-rows" if rows else "no-events", where, limit=MOST_EVENTS)
            return name, bulletins.events_of(rows)
    return read_table(path, notes)
