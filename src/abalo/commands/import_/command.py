"""The declaration of `abalo import`."""

from typing import Annotated

import abalo
from abalo.commands.declaration import Command, Context, Example, Flag, Starter


def import_model(
    context: Context,
    file: Annotated[str, Flag("imported-model", is_file=True)] = "",
    /,
    *,
    sections: Annotated[str | None, Flag("catalogue-sections", is_file=True)] = None,
    results: Annotated[bool, Flag("own-results")] = False,
    place: Annotated[str | None, Flag("place", in_browser=False)] = None,
    at: Annotated[str | None, Flag("at", may_start_with_dash=True, in_browser=False)] = None,
    code: Annotated[str | None, Flag("code", in_browser=False)] = None,
    soil: Annotated[str | None, Flag("soil-class", in_browser=False)] = None,
    ag: Annotated[str | None, Flag("ag", in_browser=False)] = None,
    zone: Annotated[str | None, Flag("zone", in_browser=False)] = None,
    use: Annotated[str | None, Flag("use", in_browser=False)] = None,
    system: Annotated[str | None, Flag("system", in_browser=False)] = None,
    q: Annotated[str | None, Flag("q", in_browser=False)] = None,
) -> "abalo.ImportResult":
    """Return what another program's model holds. In the browser, the site is chosen on the building's own page."""
    return abalo.import_model(
        context.require(file, "FILE"),
        sections=sections,
        results=results,
        place=place,
        at=at,
        code=code,
        soil=soil,
        ag=ag,
        zone=zone,
        use=use,
        system=system,
        q=q,
    )


COMMAND = Command(
    name="import",
    usage="FILE [--place PLACE --code CODE --soil CLASS --use USE --system SYSTEM] ...",
    function=import_model,
    example=Example({"file": "offices.e2k"}, starter="model"),
    python_names=("import_model", "ImportResult"),
    starter=Starter("model", main_file="offices.e2k", position=2),
    always_written=("building.toml",),
)
