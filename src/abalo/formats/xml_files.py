"""A user's XML, within limits of depth and count, and with no entities to expand."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from abalo.core.notes import InputError, Where

_DEEPEST, _MOST_ELEMENTS, _LONGEST_NAMESPACE, _PIECE = 32, 10_000_000, 1000, 100_000
# Either makes a few bytes stand for many.
_DECLARATION = re.compile("<!(?:ENTITY|ATTLIST)")


def elements(text: str, where: Where, code: str) -> Iterator[ElementTree.Element]:
    """Each as it ends, and so the root last. `code` is that of the refusal of broken XML.

    The text is decoded already, so the encoding that it declares does not count.
    """
    if _DECLARATION.search(text):
        raise InputError(code, where)
    if text.count("<") - text.count("</") > _MOST_ELEMENTS:
        raise InputError("too-many-values", where, limit=_MOST_ELEMENTS)
    depth, start = 0, len(text) - len(text.lstrip())
    try:
        for event, found in _events(text, start):
            if event == "start-ns":
                if len(found[1]) > _LONGEST_NAMESPACE:
                    raise InputError(code, where)
            elif event == "end":
                depth -= 1
                yield found
            elif (depth := depth + 1) > _DEEPEST:
                raise InputError("nested-too-deep", where, limit=_DEEPEST)
    except ElementTree.ParseError as error:
        row = error.position[0] + text.count("\n", 0, start)
        raise InputError(code, Where(where.file, row=row)) from None


def _events(text: str, start: int) -> Iterator[Any]:
    """Expat reads an unfinished tag or comment anew with each piece, so pieces grow while nothing comes of them."""
    parser: Any = ElementTree.XMLPullParser(("start", "end", "start-ns"))
    size = _PIECE
    while start < len(text):
        parser.feed(text[start : start + size])
        start, size = start + size, 2 * size
        for event in parser.read_events():
            size = _PIECE
            yield event
    parser.close()
    yield from parser.read_events()
