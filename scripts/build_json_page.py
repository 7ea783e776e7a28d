"""Write docs/json.md from the results' own classes. A test fails when the page is out of date."""

import dataclasses
import inspect
import pkgutil
import re
import types
from collections.abc import Collection, Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

import abalo
from abalo.commands.screen.ranking import Ranking, ScreenedBuilding
from abalo.core.notes import Note
from abalo.core.spectrum import Spectrum

PAGE = Path(__file__).parents[1] / "docs" / "json.md"
COMMANDS = {
    "site": abalo.SiteResult,
    "check": abalo.CheckResult,
    "compare": abalo.Comparison,
    "import": abalo.ImportResult,
    "record": abalo.RecordResult,
    "frame": abalo.FrameResult,
    "screen": abalo.ScreenResult,
    "zoning table": abalo.ZoningTable,
    "zoning georeference": abalo.Georeference,
    "catalogue summary": abalo.CatalogueSummary,
    "catalogue recurrence": abalo.Recurrence,
    "hazard": abalo.HazardResult,
    "gmpe": abalo.Prediction,
    "soil": abalo.SoilResult,
    "simulate": abalo.Simulation,
    "derive": abalo.Derivation,
}
OPENING = """\
# JSON

<!-- Written by scripts/build_json_page.py. Change the code or that script, not this page. -->

The keys of `--json` and `result.json`, which are also the attributes of [the Python results](python.md).
Every document has `format` and `version` too, and keeps [the common rules](files.md#every-command).
A key ends in its unit. `[]` marks a list or an array, `{}` a table keyed by name, and `?` a value that may
be `null`. A spectrum is `{period_s: [], sa_g: []}`, and a note is
`{code, severity, params, where, message}`.
"""
# Some annotations name classes that their module imports only for the type checker.
KNOWN = {
    name: thing
    for package in ("abalo.subjects", "abalo.commands")
    for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
    for name, thing in vars(import_module(module.name)).items()
    if inspect.isclass(thing)
}


def shape(hint: Any) -> tuple[str, Any]:
    """The marks of a value, and the class of the objects in it."""
    origin, arguments = get_origin(hint), [one for one in get_args(hint) if one is not ...]
    if hint is Ranking:
        return "[]", ScreenedBuilding
    if origin in (Union, types.UnionType):
        marks, inner = shape(arguments[0])
        return marks + "?" * (type(None) in arguments), inner
    if origin in (None, Literal):
        return "", hint if dataclasses.is_dataclass(hint) and hint not in (Note, Spectrum) else None
    if origin is np.ndarray or not inspect.isclass(origin):
        return "[]", None
    marks, inner = shape(arguments[-1])
    return ("{}" if issubclass(origin, Mapping) else "[]") + marks.rstrip("?"), inner


def keys_of(kind: type) -> dict[str, tuple[str, Any]]:
    owners = (vars(inspect.getmodule(one)) for one in reversed(kind.__mro__))
    hints = get_type_hints(
        kind, localns=KNOWN | {name: thing for one in owners for name, thing in one.items()}
    )
    return {
        one.name: shape(hints[one.name]) for one in dataclasses.fields(kind) if "internal" not in one.metadata
    }


def remarks(kind: type, keys: Collection[str]) -> str:
    """Return what a class's docstring says of its JSON, on one line."""
    if kind.__doc__.startswith(f"{kind.__name__}("):
        # A dataclass with no docstring is given its signature for one.
        return ""
    text, _, attributes = inspect.cleandoc(kind.__doc__).partition("Attributes:\n")
    sentences = re.split(r"(?<=\.) ", " ".join(text.split()))
    for name, meaning in re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", attributes, re.MULTILINE):
        sentences.append(f"`{name}`: {' '.join(meaning.split())}")
    # What it says of the class's own workings, or of its tables, is not in the JSON.
    hidden = {*dir(kind), *kind.__dataclass_fields__} - set(keys)
    kept = []
    for sentence in sentences:
        if hidden.isdisjoint(re.findall(r"`(\w+)`", sentence)) and not re.match(r"Tables?: ", sentence):
            kept.append(sentence)
    return " ".join(kept).replace("|", "\\|").replace("None", "`null`").replace("``", "`")


def rows(kind: type, path: str, described: dict[type, str], command: str) -> Iterator[str]:
    described[kind] = f"`{path}` in `abalo {command}`" if path else f"the result of `abalo {command}`"
    keys = keys_of(kind)
    words = remarks(kind, keys)
    listed = ", ".join(f"`{name}{marks}`" for name, (marks, _) in keys.items())
    yield f"| {f'`{path}`' if path else 'Top'} | {listed} | {words} |"
    for name, (marks, inner) in keys.items():
        inside = f"{path}.{name}{marks.rstrip('?')}".lstrip(".")
        if inner in described:
            yield f"| `{inside}` | As {described[inner]} | |"
        elif inner:
            yield from rows(inner, inside, described, command)


def page() -> str:
    lines, described = [OPENING], dict[type, str]()
    for command, kind in COMMANDS.items():
        lines += [f"## `abalo {command}`\n", "| Object | Keys | Remarks |", "| --- | --- | --- |"]
        lines += [*rows(kind, "", described, command), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
