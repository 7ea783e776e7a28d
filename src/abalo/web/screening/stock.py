"""A screened stock on its page: the lists a part at a time, and any building's sheet."""

from typing import TypedDict

from pydantic import NonNegativeInt
from starlette.responses import Response

from abalo.commands.screen import lists
from abalo.commands.screen.result import ScreenResult
from abalo.commands.screen.sheet import sheet
from abalo.core.notes import InputError
from abalo.core.text import fold
from abalo.reports.document import Document
from abalo.reports.html import render_table
from abalo.reports.pdf import render_pdf
from abalo.web.endpoints import download
from abalo.web.state import Form, ServerState

_ROWS_IN_A_PART = 25


class ListForm(Form):
    """A request for the buildings of a `result` that match `search`, from the match at `start`.

    `is_ranked` chooses the ranked buildings, or else those to visit first.
    """

    result: str
    is_ranked: bool
    search: str = ""
    start: NonNegativeInt = 0


class SheetForm(Form):
    """A request for the sheet of the building at a `position` in the ranking of a `result`."""

    result: str
    position: NonNegativeInt


class ListPart(TypedDict):
    """A part of a list: its buildings' `positions` in the ranking, the `count` of all matches, and a part's `rows`."""

    html: str
    positions: list[int]
    count: int
    rows: int


class Sheet(TypedDict):
    """One building's sheet."""

    html: str
    title: str


def list_part(state: ServerState, form: ListForm) -> ListPart:
    """Return one part of a list of the buildings that match the search."""
    shown = state.shown(form.result)
    result = _screening(shown.result)
    matches = _matching_positions(result, form)
    positions = matches[form.start : form.start + _ROWS_IN_A_PART]
    html = ""
    if positions:
        make_table = lists.ranked if form.is_ranked else lists.visit_first
        html = render_table(make_table(result, shown.t, positions), shown.t)
    return ListPart(html=html, positions=positions, count=len(matches), rows=_ROWS_IN_A_PART)


def sheet_html(state: ServerState, form: SheetForm) -> Sheet:
    """Return one building's sheet for the page."""
    document = _sheet(state, form)
    return Sheet(html=state.shown(form.result).html(document), title=document.title)


def sheet_pdf(state: ServerState, form: SheetForm) -> Response:
    """Return one building's sheet as a PDF."""
    return download(render_pdf(_sheet(state, form)))


def _screening(result: object) -> ScreenResult:
    if not isinstance(result, ScreenResult):
        raise InputError("bad-form")
    return result


def _sheet(state: ServerState, form: SheetForm) -> Document:
    shown = state.shown(form.result)
    result = _screening(shown.result)
    if form.position >= len(result.buildings):
        raise InputError("bad-form")
    return sheet(result, form.position, shown.t)


def _matching_positions(result: ScreenResult, form: ListForm) -> list[int]:
    """Return the positions of the list's buildings whose id, name, address and place hold every word sought."""
    ranking = result.buildings
    # The buildings that could not be ranked come first.
    listed = range(ranking.unranked_count, len(ranking)) if form.is_ranked else range(ranking.unranked_count)
    words = fold(form.search).split()
    if not words:
        return list(listed)
    address_codes = result.addresses.codes[ranking.order]
    matches = []
    for position in listed:
        texts = [ranking.columns[key][position] or "" for key in ("id", "name", "place")]
        texts.append(result.addresses.distinct[address_codes[position]])
        text = fold(" ".join(texts))
        if all(word in text for word in words):
            matches.append(position)
    return matches
