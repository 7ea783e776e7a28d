"""What the page asks of the server: the picture, a table that it did not write, and the misses of a fit."""

import io
from pathlib import Path

from PIL import Image
from starlette.responses import Response

from abalo.commands.zoning.fit_result import Georeference
from abalo.core.language import Translator
from abalo.core.records import plain
from abalo.formats.pictures import read_picture
from abalo.web.digitising.clicks import ClickedLine, ClickedPoint, clicked_lines, clicked_points
from abalo.web.endpoints import download
from abalo.web.state import ServerState, StepForm


class FileForm(StepForm):
    """A request about a file that the step names."""

    name: str


def picture_png(state: ServerState, form: FileForm) -> Response:
    """Return the very pixels that the fit reads, in a format that every browser shows."""
    with state.reading(form):
        pixels = read_picture(Path(form.name))
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "PNG", compress_level=1)
    return download(buffer.getvalue())


def points_of_table(state: ServerState, form: FileForm) -> list[ClickedPoint]:
    """Return the control points of a table."""
    with state.reading(form):
        return clicked_points(Path(form.name))


def lines_of_table(state: ServerState, form: FileForm) -> list[ClickedLine]:
    """Return the traced lines of a table."""
    with state.reading(form):
        return clicked_lines(Path(form.name))


def fit_extras(result: Georeference, _: Translator) -> dict[str, object]:
    """Return the control points of a fit, each with its misses."""
    return {"points": plain(result.points)}
