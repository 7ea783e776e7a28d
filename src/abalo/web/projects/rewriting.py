"""Changing a TOML file's text so that it holds new data, and keeps its comments and its layout."""

import datetime
import math
import re
import tomllib
from collections import Counter
from typing import Any

from abalo.web.projects.merging import distance, is_same
from abalo.web.projects.toml_text import (
    Item,
    KeyPath,
    Statement,
    comments_of,
    inline_table,
    is_rows,
    items_of,
    keys_of,
    spelled,
    spelled_key,
    split_pair,
    statements_of,
)


def as_json(data: Any) -> Any:
    """Return a TOML file's data with text in place of what JSON cannot hold: dates, times, inf and nan."""
    if isinstance(data, dict):
        return {key: as_json(value) for key, value in data.items()}
    if isinstance(data, list):
        return [as_json(value) for value in data]
    if isinstance(data, datetime.date | datetime.time):
        return data.isoformat()
    if isinstance(data, float) and not math.isfinite(data):
        return str(data)
    return data


def rewritten(text: str, data: dict[str, Any]) -> str:
    """Return a TOML text changed so that `as_json` of it is `data`. Only what differs is touched.

    Every comment is kept: that of something removed stays as a line of its own.

    Raises:
        ValueError: if the text is not TOML, or the data holds what TOML cannot, such as None.
    """
    old = as_json(tomllib.loads(text))
    if is_same(old, data):
        return text
    plain = text.replace("\r\n", "\n")
    if plain and not plain.endswith("\n"):
        plain += "\n"
    document = _Document(statements_of(plain))
    document.change_table((), old, data)
    changed = "".join(statement.text for statement in document.statements)
    if not is_same(as_json(tomllib.loads(changed)), data):
        raise ValueError("The data cannot be written as TOML.")
    if "\r\n" in text:
        return changed.replace("\n", "\r\n")
    return changed


class _Document:
    """A file's statements while they are changed. Paths keep the numbers that the rows had at first."""

    def __init__(self, statements: list[Statement]) -> None:
        self.statements = statements

    def change_table(self, path: KeyPath, old: dict[str, Any], new: dict[str, Any]) -> None:
        # Keys are added first, while a table that has no header can still be found by its old keys.
        for key, value in new.items():
            if key not in old:
                self._add((*path, key), value)
        for key, value in old.items():
            if key not in new:
                self._remove(self._within((*path, key)))
            elif not is_same(value, new[key]):
                self._change((*path, key), value, new[key])

    def _within(self, path: KeyPath) -> list[Statement]:
        return [statement for statement in self.statements if statement.is_within(path)]

    def _insert(self, index: int, statements: list[Statement]) -> None:
        self.statements[index:index] = statements

    def _change(self, path: KeyPath, old: Any, new: Any) -> None:
        statements = self._within(path)
        first = statements[0]
        has_header = any(statement.is_header and statement.path == path for statement in statements)
        if first.value and first.path == path and not (old == [] and _takes_headers(path, new)):
            self._change_value(first, old, new)
        elif isinstance(old, dict) and isinstance(new, dict) and (new or has_header):
            self.change_table(path, old, new)
        elif is_rows(old) and is_rows(new):
            self._change_rows(path, old, new)
        else:
            if first.value or not _takes_headers(path, new):
                self._add(path, new)
            else:
                self._insert(self.statements.index(first), [*_with_headers(path, new), _blank()])
            self._remove(statements)

    def _change_value(self, pair: Statement, old: Any, new: Any) -> None:
        value = _changed_value(pair.value, old, new, _indent_of(pair.start))
        lost = Counter(comments_of(pair.value)) - Counter(comments_of(value))
        lines = [Statement(pair.table, comment + "\n") for comment in lost.elements()]
        self._insert(self.statements.index(pair), lines)
        # A comment that was set off by several spaces stays in its column.
        comment = pair.end.lstrip(" ")
        gap = len(pair.end) - len(comment)
        if comment.startswith("#") and gap > 2 and "\n" not in pair.value + value:
            pair.end = " " * max(gap + len(pair.value) - len(value), 3) + comment
        pair.value = value

    def _remove(self, statements: list[Statement]) -> None:
        """Put each statement's comments in its place."""
        for statement in statements:
            index = self.statements.index(statement)
            lines = [Statement(statement.path, comment + "\n") for comment in comments_of(statement.text)]
            self.statements[index : index + 1] = lines
        # Leave no blank line at either end of the file, nor two where there was one.
        is_blank_above = index == 0 or self.statements[index - 1].text.isspace()
        is_blank_below = index == len(self.statements) or self.statements[index].text.isspace()
        if self.statements and is_blank_above and is_blank_below:
            del self.statements[max(index - 1, 0)]

    def _add(self, path: KeyPath, value: Any) -> None:
        if _takes_headers(path, value):
            if self.statements and not self.statements[-1].text.isspace():
                self.statements.append(_blank())
            self.statements += _with_headers(path, value)
            return
        index, table = self._end_of_values(path[:-1])
        self._insert(index, [_pair(table, path, value)])

    def _end_of_values(self, path: KeyPath) -> tuple[int, KeyPath]:
        """Return where a table's next value goes, and the path of the header that it will stand under."""
        members = [statement for statement in self._within(path) if not statement.is_filler]
        for statement in reversed(members):
            if statement.value and len(statement.table) <= len(path):
                return self.statements.index(statement) + 1, statement.table
            if statement.is_header and statement.path == path:
                return self.statements.index(statement) + 1, path
        if not members:
            return len(self.statements), path
        # The table has only tables in it so far. Its values go above the first of them.
        index = self.statements.index(self._within(members[0].path)[0])
        self._insert(index, [_blank()])
        if not path:
            return index, path
        self._insert(index, [Statement(path, f"[{spelled_key(path)}]\n", is_header=True)])
        return index + 1, path

    def _change_rows(self, path: KeyPath, old: list[Any], new: list[Any]) -> None:
        origins = _origins(old, new)
        for index, row in enumerate(old):
            if index not in origins:
                self._remove(self._within((*path, index)))
            elif not is_same(row, new[origins.index(index)]):
                self.change_table((*path, index), row, new[origins.index(index)])
        kept = [origin for origin in origins if origin is not None]
        if kept != sorted(kept):
            self._reorder(path, kept)
        # A new row goes right after the one before it, or else above the first that was kept.
        previous = None
        for position, origin in enumerate(origins):
            if origin is not None:
                previous = (*path, origin)
                continue
            row_path = (*path, len(old) + position)
            lines = _table(row_path, new[position])
            if previous is None:
                self._insert(self.statements.index(self._within((*path, kept[0]))[0]), [*lines, _blank()])
            else:
                self._insert(self.statements.index(self._within(previous)[-1]) + 1, [_blank(), *lines])
            previous = row_path

    def _reorder(self, path: KeyPath, order: list[int]) -> None:
        """Put the rows, each with its comments, in one another's places."""
        rows = {index: self._within((*path, index)) for index in order}
        replacements: dict[Statement, list[Statement]] = {}
        for place, index in zip(sorted(order), order, strict=True):
            for statement in rows[place]:
                replacements[statement] = []
            replacements[rows[place][0]] = rows[index]
        statements = []
        for statement in self.statements:
            statements += replacements.get(statement, [statement])
        self.statements = statements


def _blank() -> Statement:
    return Statement((), "\n")


def _pair(table: KeyPath, path: KeyPath, value: Any) -> Statement:
    return Statement(path, f"{spelled_key(path[len(table) :])} = ", spelled(value), "\n", table)


def _takes_headers(path: KeyPath, value: Any) -> bool:
    """Return whether a new value is written as `[name]` or `[[name]]`. All that is nested deeper is inline."""
    return len(path) == 1 and (isinstance(value, dict) or is_rows(value))


def _table(path: KeyPath, table: dict[str, Any]) -> list[Statement]:
    header = f"[{spelled_key(path)}]"
    if isinstance(path[-1], int):
        header = f"[{header}]"
    pairs = [_pair(path, (*path, key), value) for key, value in table.items()]
    return [Statement(path, header + "\n", is_header=True), *pairs]


def _with_headers(path: KeyPath, value: Any) -> list[Statement]:
    if isinstance(value, dict):
        return _table(path, value)
    statements = []
    for index, row in enumerate(value):
        statements += [_blank(), *_table((*path, index), row)]
    return statements[1:]


def _origins(old: list[Any], new: list[Any]) -> list[int | None]:
    """Return the place that each new row had in the old list, or None for a row that was added."""
    origins: list[int | None] = [None] * len(new)
    start = 0
    while start < min(len(old), len(new)) and is_same(old[start], new[start]):
        origins[start] = start
        start += 1
    old_end = len(old)
    new_end = len(new)
    while start < min(old_end, new_end) and is_same(old[old_end - 1], new[new_end - 1]):
        old_end -= 1
        new_end -= 1
        origins[new_end] = old_end
    free = list(range(start, old_end))
    for position in range(start, new_end):
        for index in free:
            if is_same(old[index], new[position]):
                origins[position] = index
                free.remove(index)
                break
    # What is left was edited: each such row is taken for the free one that it is most like.
    for position in range(start, new_end):
        if free and origins[position] is None:
            distances = [distance(old[index], new[position]) for index in free]
            origins[position] = free.pop(distances.index(min(distances)))
    return origins


def _indent_of(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def _changed_value(text: str, old: Any, new: Any, indent: str) -> str:
    """Return the text of a value after `=`, with the parts that did not change as they were written."""
    if is_same(old, new):
        return text
    if isinstance(old, dict) and isinstance(new, dict):
        return _changed_inline_table(text, old, new, indent)
    if isinstance(old, list) and isinstance(new, list) and old and new:
        return _changed_array(text, old, new, indent)
    return spelled(new, indent)


def _changed_inline_table(text: str, old: dict[str, Any], new: dict[str, Any], indent: str) -> str:
    pairs = []
    written = set()
    for item in items_of(text)[1]:
        start, value, _ = split_pair(item.text)
        key, *inner_keys = keys_of(start)
        if key not in new:
            continue
        if is_same(old[key], new[key]):
            pairs.append(item.text)
            written.add(key)
        elif not inner_keys:
            pairs.append(start + _changed_value(value, old[key], new[key], indent))
            written.add(key)
    for key, inner in new.items():
        if key not in written:
            pairs.append(f"{spelled_key((key,))} = {spelled(inner, indent)}")
    return inline_table(pairs)


def _changed_array(text: str, old: list[Any], new: list[Any], indent: str) -> str:
    opening, old_items, closing = items_of(text)
    is_one_line = re.match(r"\[[ \t]*[#\n]", text) is None and not comments_of(text)
    if is_rows(new) and len(new) > len(old):
        is_one_line = False
    inner_indent = indent if is_one_line else indent + "  "
    first_line = re.match(r"\[[^\n]*\n([ \t]+)", text)
    if first_line and not is_one_line:
        inner_indent = first_line[1]
    items = []
    for value, origin in zip(new, _origins(old, new), strict=True):
        if origin is None:
            items.append(Item(spelled(value, inner_indent)))
        else:
            item = old_items[origin]
            item.text = _changed_value(item.text, old[origin], value, inner_indent)
            items.append(item)
    if is_one_line:
        return f"[{', '.join(item.text for item in items)}]"
    lines = []
    for item in items:
        lines += [*item.above, _with_comment(item.text + ",", item.beside, text)]
    body = "".join(f"{inner_indent}{line}\n" for line in lines + closing)
    return f"{_with_comment('[', opening, text)}\n{body}{indent}]"


def _with_comment(code: str, comment: str, old_text: str) -> str:
    """Return a line's code with its comment, as far off as it was."""
    if not comment:
        return code
    before = old_text.partition(comment)[0]
    return code + before[len(before.rstrip(" \t")) :] + comment
