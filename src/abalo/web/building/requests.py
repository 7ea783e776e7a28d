"""The requests of the plan editor. They carry the page's own draft, which may be newer than the saved file."""

from typing import Any

from pydantic import PositiveInt

from abalo.subjects.building.building import Building
from abalo.web.building.drawing import describe_plan
from abalo.web.building.sketch import read_sketch, states_column
from abalo.web.building.walls import Reach, toggle_wall
from abalo.web.state import ServerState, StepForm


class PlanForm(StepForm):
    """The `data` of a building's file, and the number of the `storey` to draw."""

    data: dict[str, Any]
    storey: PositiveInt


class WallForm(PlanForm):
    """A click on a `stretch` of that storey's plan."""

    stretch: str
    reach: Reach
    thickness: str


def show_plan(state: ServerState, form: PlanForm) -> dict[str, Any]:
    """Return the plan of one storey."""
    return describe_plan(_sketch(state, form, form.data), form.storey, with_columns=states_column(form.data))


def change_wall(state: ServerState, form: WallForm) -> dict[str, Any]:
    """Return the frame's `walls` after a click. Nothing is saved: the page puts them in its draft."""
    sketch = _sketch(state, form, form.data)
    walls = toggle_wall(sketch, form.stretch, storey=form.storey, reach=form.reach, thickness=form.thickness)
    # A thickness that is refused must not reach the file, where it would take the plan away.
    _sketch(state, form, {**form.data, "frame": {**form.data["frame"], "walls": walls}})
    return {"walls": walls}


def _sketch(state: ServerState, form: StepForm, data: dict[str, Any]) -> Building:
    """Return the grid and storeys of `data`. Its storeys may be in a table among the project's files."""
    with state.reading(form):
        return read_sketch(data, state.project(form).folder / "building.toml")
