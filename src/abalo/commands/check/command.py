"""The declaration of `abalo check`."""

from typing import Annotated

import abalo
from abalo.commands.declaration import Command, Context, Example, Flag, Starter
from abalo.commands.flags import split_periods


def check(
    context: Context,
    building: Annotated[str, Flag("building", is_file=True)] = "",
    /,
    *,
    spectrum: Annotated[str | None, Flag("spectrum", is_file=True)] = None,
    extend: Annotated[bool, Flag("extend")] = False,
    seed: Annotated[str | None, Flag("seed")] = None,
    periods: Annotated[str | None, Flag("periods")] = None,
) -> "abalo.CheckResult":
    """Return a building's forces and checks."""
    return abalo.check(
        context.require(building, "BUILDING"),
        periods=split_periods(periods, context.lang),
        spectrum=spectrum,
        extend=extend,
        seed=seed,
    )


COMMAND = Command(
    name="check",
    usage="BUILDING.toml ...",
    function=check,
    example=Example({"building": "building.toml"}, starter="building"),
    python_names=("check", "CheckResult"),
    starter=Starter("building", main_file="building.toml", position=1),
    always_written=("checks.csv", "weights.csv", "tables.xlsx"),
)
