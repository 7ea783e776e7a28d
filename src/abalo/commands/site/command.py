"""The declaration of `abalo site`."""

from typing import Annotated

import abalo
from abalo.commands.declaration import Command, Context, Example, Flag
from abalo.commands.flags import split_periods


def site(
    context: Context,
    place: Annotated[list[str] | None, Flag("place")] = None,
    /,
    *,
    at: Annotated[str | None, Flag("at", may_start_with_dash=True)] = None,
    code: Annotated[str | None, Flag("code")] = None,
    soil: Annotated[str | None, Flag("soil-class")] = None,
    log: Annotated[list[str] | None, Flag("log", is_file=True)] = None,
    ag: Annotated[str | None, Flag("ag")] = None,
    zone: Annotated[str | None, Flag("zone")] = None,
    map: Annotated[str | None, Flag("map")] = None,
    ag_choice: Annotated[str, Flag("ag-choice")] = "severe",
    use: Annotated[str | None, Flag("use")] = None,
    system: Annotated[str | None, Flag("system")] = None,
    periods: Annotated[str | None, Flag("periods")] = None,
    damping: Annotated[str, Flag("damping")] = "0.05",
    q: Annotated[str | None, Flag("q")] = None,
    type: Annotated[str | None, Flag("action-type")] = None,
    ss: Annotated[str | None, Flag("ss")] = None,
    s1: Annotated[str | None, Flag("s1")] = None,
    sds: Annotated[str | None, Flag("sds")] = None,
    sd1: Annotated[str | None, Flag("sd1")] = None,
    tl: Annotated[str | None, Flag("tl")] = None,
) -> "abalo.SiteResult":
    """Return the seismic action at a place."""
    return abalo.find_site(
        " ".join(place) if place else None,
        at=at,
        code=code,
        soil=soil,
        logs=log or (),
        use=use,
        system=system,
        ag=ag,
        zone=zone,
        map=map,
        ag_choice=ag_choice,
        periods=split_periods(periods, context.lang),
        damping=damping,
        q=q,
        type=type,
        ss=ss,
        s1=s1,
        sds=sds,
        sd1=sd1,
        tl=tl,
    )


COMMAND = Command(
    name="site",
    usage="[PLACE] [--at=LAT,LON] ...",
    function=site,
    example=Example({"place": ["Aracati, CE"], "code": "nbr15421:2006", "soil": "D"}),
    python_names=("find_site", "SiteResult"),
)
