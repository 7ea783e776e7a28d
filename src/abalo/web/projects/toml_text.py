"""The pieces of a valid TOML text: cutting it into statements and items, and spelling new ones."""

import json
import re
import tomllib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

# Where a value stands in a file's data, as ("storeys", 2, "weight").
KeyPath = tuple[str | int, ...]

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*\''''
_TOKEN = re.compile(_STRING + r"""|#[^\r\n]*|[][{},=\n]|[^][{},=\n#"']+""", re.DOTALL)
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_INDENT = "  "


@dataclass(eq=False)
class Statement:
    """A header, a `key = value` of one line or several, or a line with at most a comment.

    `path` is that of the header's table, of the value, or of the table that a comment stands in.
    `table` is the path of the header that a value stands under. The text is `start + value + end`.
    """

    path: KeyPath
    start: str
    value: str = ""
    end: str = ""
    table: KeyPath = ()
    is_header: bool = False

    @property
    def text(self) -> str:
        """The statement as it is written, with its line's end."""
        return self.start + self.value + self.end

    @property
    def is_filler(self) -> bool:
        """Whether this is a blank line or a comment."""
        return not self.is_header and not self.value

    def is_within(self, path: KeyPath) -> bool:
        """Return whether the statement is part of the value at `path`."""
        return self.path[: len(path)] == path


@dataclass
class Item:
    """An element of an array, or a `key = value` of an inline table, with the comments that go with it."""

    text: str = ""
    above: list[str] = field(default_factory=list)
    beside: str = ""


def statements_of(text: str) -> list[Statement]:
    """Return the statements of a text that ends with a line's end."""
    statements = []
    table: KeyPath = ()
    row_counts: Counter[KeyPath] = Counter()
    for line in _cut(text, "\n")[:-1]:
        code = line.strip()
        if not code or code.startswith("#"):
            statements.append(Statement((), line + "\n"))
        elif code.startswith("["):
            table = _header_path(code, row_counts)
            statements.append(Statement(table, line + "\n", is_header=True))
        else:
            start, value, end = split_pair(line)
            statements.append(Statement(table + keys_of(start), start, value, end + "\n", table))
    _place_comments(statements)
    return statements


def _cut(text: str, separator: str) -> list[str]:
    """Split a text at the separators that are outside every string, comment and bracket."""
    pieces = [""]
    depth = 0
    for token in _TOKEN.findall(text):
        if token == separator and depth == 0:
            pieces.append("")
            continue
        if token in ("[", "{"):
            depth += 1
        elif token in ("]", "}"):
            depth -= 1
        pieces[-1] += token
    return pieces


def split_pair(pair: str) -> tuple[str, str, str]:
    """Return the `key = ` of a pair, its value, and the spaces and comment that follow."""
    key, rest = _cut(pair, "=")
    tokens = _TOKEN.findall(rest)
    if tokens[-1].startswith("#"):
        tokens.pop()
    value = "".join(tokens).strip()
    spaces, _, end = rest.partition(value)
    return f"{key}={spaces}", value, end


def keys_of(start: str) -> tuple[str, ...]:
    """Return the names in `a."b c" = `."""
    key = start.strip().removesuffix("=").strip()
    if _BARE_KEY.fullmatch(key):
        return (key,)
    names: list[str] = []
    table = tomllib.loads(f"{key} = 0")
    while table:
        name, table = table.popitem()
        names.append(name)
    return tuple(names)


def _header_path(header: str, row_counts: Counter[KeyPath]) -> KeyPath:
    """Return the path of the table that a header opens, and count it if it is a row."""
    tokens = [token for token in _TOKEN.findall(header) if token[0] not in "[]#"]
    names = keys_of("".join(tokens))
    path: KeyPath = ()
    for depth, name in enumerate(names, start=1):
        path += (name,)
        if depth == len(names) and header.startswith("[["):
            row_counts[path] += 1
        if path in row_counts:
            path += (row_counts[path] - 1,)
    return path


def _place_comments(statements: list[Statement]) -> None:
    """Give each filler the path of the table that it stands in. A paragraph right above a header is that table's."""
    previous: KeyPath = ()
    fillers: list[Statement] = []
    for statement in statements:
        if statement.is_filler:
            fillers.append(statement)
            continue
        shared = statement.path
        while previous[: len(shared)] != shared:
            shared = shared[:-1]
        for filler in fillers:
            filler.path = shared
        blanks = [index for index, filler in enumerate(fillers) if filler.text.isspace()]
        if statement.is_header and blanks:
            for filler in fillers[blanks[-1] + 1 :]:
                filler.path = statement.path
        previous = statement.path
        fillers = []


def items_of(value: str) -> tuple[str, list[Item], list[str]]:
    """Return the comment after an array's or inline table's opening bracket, its items, and its closing comments."""
    opening = Item()
    items = [opening]
    comments: list[str] = []
    is_new_line = False
    for piece in _cut(value[1:-1], ","):
        text = ""
        depth = 0
        for token in _TOKEN.findall(piece):
            if depth == 0 and token == "\n":
                is_new_line = True
            elif depth == 0 and token.startswith("#"):
                if is_new_line:
                    comments.append(token)
                else:
                    items[-1].beside = token
            elif text or not token.isspace():
                if not text:
                    items.append(Item(above=comments))
                    comments = []
                    is_new_line = False
                text += token
                items[-1].text = text.strip()
                if token in ("[", "{"):
                    depth += 1
                elif token in ("]", "}"):
                    depth -= 1
    return opening.beside, items[1:], comments


def comments_of(text: str) -> list[str]:
    """Return the comments of a text, in order."""
    return [token for token in _TOKEN.findall(text) if token.startswith("#")]


def is_rows(value: Any) -> bool:
    """Return whether a value is a list of one table or more."""
    return isinstance(value, list) and bool(value) and all(isinstance(row, dict) for row in value)


def spelled_key(path: KeyPath) -> str:
    """Return a path as a dotted key, without its rows' numbers."""
    names = []
    for name in path:
        if isinstance(name, str):
            names.append(name if _BARE_KEY.fullmatch(name) else spelled(name))
    return ".".join(names)


def spelled(value: Any, indent: str = "") -> str:
    """Return a value as it is written after `=`, on a line that starts with `indent`."""
    if isinstance(value, dict):
        pairs = [f"{spelled_key((key,))} = {spelled(inner, indent)}" for key, inner in value.items()]
        return inline_table(pairs)
    if is_rows(value):
        lines = [f"{indent}{_INDENT}{spelled(row, indent + _INDENT)},\n" for row in value]
        return f"[\n{''.join(lines)}{indent}]"
    if isinstance(value, list):
        return f"[{', '.join(spelled(inner, indent) for inner in value)}]"
    # TOML writes strings, numbers and booleans as JSON does, but for the character DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def inline_table(pairs: list[str]) -> str:
    """Return the inline table of some `key = value` texts."""
    if not pairs:
        return "{}"
    return "{ " + ", ".join(pairs) + " }"
