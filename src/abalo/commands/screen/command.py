"""The declaration of `abalo screen`."""

from pathlib import Path
from typing import Annotated

import abalo
from abalo.commands.declaration import Command, Context, Example, Flag, Starter
from abalo.commands.flags import split_pairs
from abalo.core.language import Translator


def screen(
    context: Context,
    inventory: Annotated[str, Flag("inventory", is_file=True)] = "",
    /,
    *,
    code: Annotated[str | None, Flag("code")] = None,
    method: Annotated[str, Flag("method")] = "brazil",
    tau: Annotated[list[str] | None, Flag("tau")] = None,
    own_ag: Annotated[bool, Flag("own-ag")] = False,
    map: Annotated[str | None, Flag("map")] = None,
    area_load: Annotated[str | None, Flag("area-load")] = None,
    worksheet: Annotated[str | None, Flag("worksheet")] = None,
    sheets: Annotated[bool, Flag("sheets")] = False,
    building: Annotated[list[str] | None, Flag("one-sheet")] = None,
    vulnerability: Annotated[str | None, Flag("vulnerability")] = None,
    state: Annotated[str | None, Flag("map-state")] = None,
    soil: Annotated[str | None, Flag("map-soil")] = None,
) -> "abalo.ScreenResult":
    """Return a stock of buildings, ranked by seismic vulnerability."""
    return abalo.screen(
        context.require(inventory, "INVENTORY"),
        code=code or "",
        method=method,
        tau=split_pairs(tau or (), "--tau"),
        own_ag=own_ag,
        map=map,
        area_load=area_load,
        worksheet=worksheet,
        sheets=building or sheets,
        vulnerability=vulnerability,
        state=state,
        soil=soil,
    )


def _make_starter(inventory: Path, t: Translator) -> dict[str, bytes]:
    from abalo.commands.screen.make_starter import starter_files

    return starter_files(inventory, t)


COMMAND = Command(
    name="screen",
    usage="INVENTORY --code CODE ...",
    function=screen,
    example=Example({"inventory": "inventory.xlsx", "code": "nbr15421:2006"}, starter="inventory"),
    python_names=("screen", "ScreenResult"),
    starter=Starter(
        "inventory", main_file="inventory.csv", position=3, make_files=_make_starter, is_copied=False
    ),
    always_written=("ranking.csv", "ranking.xlsx", "ranking.geojson"),
)
