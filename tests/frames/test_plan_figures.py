"""The pictures of a grid name its axes as the file does, and show its walls."""

from pathlib import Path

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure as Canvas

import abalo
from abalo.commands.check import report
from abalo.core.notes import translator
from abalo.reports.document import Figure
from abalo.subjects.building.building import Building

WALL_COLOUR = "#2e7d5b"
BUILDING = {
    "format": 1,
    "site": {"place": "Aracati, CE", "soil": "D"},
    "design": {"code": "nbr15421:2006", "use": "II", "system": "concrete-frame-ordinary"},
    "materials": {"fck": "25 MPa"},
    "frame": {
        "bays": {"x": [4, 5, 6], "y": [3, 7]},
        "column": {"x": "30 cm", "y": "50 cm"},
        "beam": {"width": "15 cm", "depth": "50 cm"},
        "slab": "14 cm",
        "walls": [{"on": "B2-B3", "thickness": "20 cm", "storeys": "1-2"}],
    },
    "storeys": [{"height": "3 m", "repeat": 2}, {"height": "3 m", "extent": "A1-C3"}],
}


@pytest.mark.parametrize("document", [report.report, report.overview])
def test_the_axes_are_named_and_the_wall_is_where_the_file_puts_it(document):
    result = abalo.check(Building(BUILDING, Path("building.toml")))
    canvases = {}
    for block in document(result, translator("en")).blocks:
        if isinstance(block, Figure) and block.name in ("model", "plan-1"):
            canvases[block.name] = Canvas()
            block.draw(canvases[block.name])

    assert [text.get_text() for text in canvases["model"].axes[0].texts] == list("ABCD123")
    lower, upper = canvases["plan-1"].axes
    assert [lower.get_title(), upper.get_title()] == ["Storeys 1 to 2", "Storey 3"]
    places_m = {text.get_text(): text.get_position() for text in lower.texts}
    assert [places_m[letter][0] for letter in "ABCD"] == [0, 4, 9, 15]
    assert [places_m[number][1] for number in "123"] == [0, 3, 10]
    [wall] = [patch for patch in lower.patches if to_hex(patch.get_facecolor()) == WALL_COLOUR]
    assert wall.get_bbox().bounds == pytest.approx((3.9, 3, 0.2, 7))
    assert WALL_COLOUR not in [to_hex(patch.get_facecolor()) for patch in upper.patches]
