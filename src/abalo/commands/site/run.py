"""`abalo site`: from a place to its zone, ag and spectrum."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from abalo.codes import CODES
from abalo.codes.common.base import Code, System, Traits
from abalo.commands.site.result import SiteResult
from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.quantities import QuantityReader
from abalo.core.units import G
from abalo.formats.choices import choose
from abalo.formats.files import PathLike, one_or_many
from abalo.subjects.site.actions import Shaking, with_other_spectra
from abalo.subjects.site.default_code import PORTUGUESE, open_code
from abalo.subjects.site.exports import Exports
from abalo.subjects.site.request import (
    AG,
    AG_CHOICES,
    MAPPED,
    SYSTEM_FACTOR,
    SiteRequest,
    doubt_ag_in_g,
    in_g,
    read_site_point,
    read_type,
    read_use,
)
from abalo.subjects.site.resolve import ACTION_ID, Action
from abalo.subjects.spectra.periods import DAMPING, read_periods


def find_site(
    place: str | int | None = None,
    *,
    at: Sequence[float] | str | None = None,
    code: str | None = None,
    soil: str | None = None,
    logs: PathLike | Sequence[PathLike] = (),
    use: str | None = None,
    system: str | None = None,
    ag: str | None = None,
    zone: str | int | None = None,
    map: PathLike | None = None,
    ag_choice: str = "severe",
    periods: Sequence[float | str] | None = None,
    damping: float | str = 0.05,
    q: float | str | None = None,
    type: str | int | None = None,
    ss: str | None = None,
    s1: str | None = None,
    sds: str | None = None,
    sd1: str | None = None,
    tl: float | str | None = None,
) -> SiteResult:
    """Return the seismic zone, ag and spectrum of a municipality or a point.

    Args:
        place: A municipality of Brazil or a concelho of Portugal, by name or official code.
        at: A point's latitude and longitude in degrees, in place of `place`.
        code: The code and its edition, such as ``"nbr15421:2006"``. With none, the country's is taken.
        soil: The soil class. With neither this nor `logs`, there is a spectrum for each class.
        logs: Files of borehole logs, which give the soil class.
        use: The building's category of use, or class of importance.
        system: The structural system. With it and `use`, the exports include reduced spectra.
        ag: The acceleration on rock, with its unit, such as ``"0.05 g"``. It replaces the map.
        zone: The seismic zone. It replaces the map.
        map: A zoning map's file, or the edition whose shipped map is wanted.
        ag_choice: Where ag has a range, the exports take its ``"severe"`` end or its ``"estimate"``. The
            result itself always gives the estimate.
        periods: The periods at which the spectrum is listed, in s.
        damping: The spectrum's damping, as a fraction of critical or as text such as ``"5 %"``.
        q: Eurocode 8's behaviour factor.
        type: The one type of Eurocode 8's action that is wanted, 1 or 2.
        ss: ASCE 7's mapped acceleration at short periods, with its unit, such as ``"1.0 g"``.
        s1: ASCE 7's mapped acceleration at 1 s, with its unit.
        sds: ASCE 7's design acceleration at short periods, with its unit.
        sd1: ASCE 7's design acceleration at 1 s, with its unit.
        tl: ASCE 7's long-period transition period, in s.

    >>> find_site("Aracati, CE", code="nbr15421:2006", soil="D").actions[0].spectrum.sa_g([0.2, 1.0]).round(6)
    array([0.2 , 0.12])
    """
    notes = Notes()
    reader = QuantityReader(notes=notes)
    if code is None and place is None and at is None:
        raise InputError("no-site" if ag is None and zone is None else "no-code", choices=list(CODES))
    rules = open_code(code, place, notes)

    with placed("type"):
        only = None if type is None else read_type(type)
    with placed("at"):
        point = None if at is None else read_site_point(at)
    ag_g = None
    if ag is not None:
        ag_g = reader.read(ag, AG, None, argument_place("ag")) / G
        doubt_ag_in_g(ag, None, rules, argument_place("ag"))
    mapped = {}
    for key, raw in {"ss": ss, "s1": s1, "sds": sds, "sd1": sd1, "tl": tl}.items():
        if raw is not None:
            mapped[key] = reader.read(raw, MAPPED[key], None, argument_place(key))
    request = SiteRequest(
        where=argument_place,
        folder=Path(),
        place=None if place is None else str(place),
        at=point,
        ag_g=ag_g,
        zone=zone,
        soil=soil,
        logs=tuple(os.fspath(log) for log in one_or_many(logs)),
        map=None if map is None else os.fspath(map),
        only=only,
        values=in_g(mapped),
    )
    ag_choice = choose(ag_choice, AG_CHOICES, argument_place("ag_choice"))
    if use is not None:
        use = read_use(use, rules, argument_place("use"))
    systems = _read_systems(system, q, use, rules, reader)
    periods_s = None
    if periods is not None:
        periods_s = read_periods(periods, reader, argument_place("periods"))
    damping_ratio = reader.read(damping, DAMPING, None, argument_place("damping"))

    shaking = Shaking(request, rules, use)
    exports: list[Exports] = []
    if not shaking.is_known:
        actions = [Action(ACTION_ID, "undetermined")]
        notes.warn("undetermined")
    else:
        actions = [described.action for described in shaking.actions(None, periods_s, damping_ratio)]
        # Files for a design program are written only for a known soil, and a code that is not a guess.
        if shaking.site.soil and (code or rules.id == PORTUGUESE):
            exports = _exports(shaking, ag_choice, systems, damping_ratio)
            actions = [
                with_other_spectra(action, files) for action, files in zip(actions, exports, strict=True)
            ]
        else:
            notes.info("no-export")
    importance = rules.importance(use) if use else None
    rules_used = rules.book.close()
    return SiteResult(
        code=rules.id,
        site=shaking.site,
        use=use,
        importance=importance,
        actions=tuple(actions),
        notes=tuple(notes),
        title=rules.title,
        rules=rules_used,
        exports=tuple(exports),
        terms=rules.terms,
        inputs=shaking.site.inputs,
    )


def _read_systems(
    system: str | None, q: float | str | None, use: str | None, rules: Code, reader: QuantityReader
) -> dict[str, System]:
    """Return the structural system by direction, the same in both. It is empty if none is given."""
    has_q = "q" in rules.keys
    if system is not None and use is None and not has_q:
        raise InputError("system-needs-use", argument_place("use"), choices=rules.uses)
    if q is not None and not has_q:
        rules.book.notes.warn("key-of-other-code", argument_place("q"), code=rules.title)
    system_ids = []
    if system is not None:
        system_ids.append(choose(system, rules.systems, argument_place("system")))
    factors = {}
    if q is not None and has_q:
        factors["q"] = reader.read(q, SYSTEM_FACTOR, None, argument_place("q"))
    lateral = rules.system(system_ids, factors, Traits())
    if lateral is not None:
        return {"x": lateral, "y": lateral}
    if system_ids:
        raise InputError("no-q", argument_place("q"))
    return {}


def _exports(
    shaking: Shaking, ag_choice: str, systems: Mapping[str, System], damping: float
) -> list[Exports]:
    exports = []
    for described in shaking.actions(ag_choice):
        files = shaking.exports(described, systems, damping)
        if files is not None:
            exports.append(files)
    return exports


def argument_place(name: str) -> Where:
    """Return the place of an argument, for a message. The place's own name follows the command, and has no key."""
    return Where(key=None if name == "place" else name)
