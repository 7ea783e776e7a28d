"""The building file that checks an imported model."""

import json

from abalo.commands.import_.result import ImportResult
from abalo.core.language import Translator
from abalo.core.version import FORMAT
from abalo.formats.output import csv_bytes
from abalo.subjects.imported.catalogue import HEADINGS

BUILDING_FILE = "building.toml"
SECTIONS_FILE = "sections.csv"
# What every check needs, with an example for each key that the user has yet to state.
_NEEDED = {
    "site": {"place": "Aracati, CE", "soil": "D"},
    "design": {"code": "nbr15421:2006", "use": "II", "system": "concrete-frame-ordinary"},
}
_IN_PLACE_OF = {"place": ("at", "ag", "zone"), "system": ("q",)}


def building_text(result: ImportResult, t: Translator, sections_file: str = SECTIONS_FILE) -> str:
    """Return the building file. `sections_file` is the name of the table to fill in, if one is needed."""
    lines = [f"# {t('import.file-heading')}", f"format = {FORMAT}", _line("name", result.name)]
    for table, examples in _NEEDED.items():
        stated = result.stated.get(table, {})
        lines += ["", f"[{table}]"]
        lines += [_line(key, value) for key, value in stated.items()]
        for key, example in examples.items():
            if not any(name in stated for name in (key, *_IN_PLACE_OF.get(key, ()))):
                lines.append(f"# {_line(key, example)}")
    lines.append(f"# irregularities = []     # {t('import.file-irregularities')}")
    if "results" in result.files:
        lines += _analysis_lines(result, t)
    else:
        lines += _frame_lines(result, t, sections_file)
    return "\n".join(lines) + "\n"


def _analysis_lines(result: ImportResult, t: Translator) -> list[str]:
    return [
        "",
        "[analysis]",
        _line("results", result.path_of("results")),
        f"# {t('import.file-analysis')}",
        '# cases = { x = "SX", y = "SY" }',
        '# method = "spectral"',
        "# reduced = true",
        '# accidental_eccentricity = "5 %"',
        "# cracked = true",
        '# permanent = ["Dead"]',
        '# live = "Live"',
    ]


def _frame_lines(result: ImportResult, t: Translator, sections_file: str) -> list[str]:
    lines = ["", "[frame]", _line("model", result.path_of("model"))]
    if "sections" in result.files:
        lines.append(_line("sections", result.path_of("sections")))
    elif result.catalogue_sections:
        lines.append(f"{_line('sections', sections_file)}     # {t('import.file-sections')}")
    lines += [
        "",
        f"# {t('import.file-cracking')}",
        "# [materials]",
        "# beam_cracking = 0.5",
        "# column_cracking = 0.5",
    ]
    return lines


def sections_table(result: ImportResult) -> dict[str, bytes]:
    """Return the table to fill in, with a row for each catalogue section, by its name; or nothing if none is needed."""
    if not result.catalogue_sections or "sections" in result.files:
        return {}
    blanks = [None] * len(result.catalogue_sections)
    columns = {heading: list(blanks) for heading in HEADINGS} | {HEADINGS[0]: list(result.catalogue_sections)}
    return {SECTIONS_FILE: csv_bytes(columns)}


def _line(key: str, value: object) -> str:
    """Return a key with a text. JSON's escapes are also TOML's."""
    return f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", "")
