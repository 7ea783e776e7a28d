"""What a code says of each site of a hazard run: its zone, its ag and its soil class."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import cast

from abalo.codes import CODES, ZONED
from abalo.codes.common.base import Code, Seismicity, Sited, StatedCode, ZonedCode
from abalo.commands.hazard.files.sites import Site
from abalo.commands.hazard.job import COMPARED_CODES, Against, Job, Target, each_model
from abalo.core.arrays import Array, array
from abalo.core.notes import InputError, Notes, Where, within
from abalo.core.spectrum import Spectrum, envelope
from abalo.formats.choices import choose
from abalo.gmpe.model import PGA
from abalo.places.outlines import states_near
from abalo.places.portugal import Concelho, ask_for_concelho, is_in_portugal, islands_at
from abalo.soil.logs import Layer, Log
from abalo.subjects.site.request import SiteRequest, read_soil
from abalo.subjects.site.resolve import find_map, note_map
from abalo.zoning.reading import Reading, read_points

# The ground that a code's ag is for.
_ROCK_M_S = 1000.0
_HARDEST_M_S = 5000.0
# The annex gives each archipelago one type of action.
_ONLY_TYPE = {"azores": "type2", "madeira": "type1"}


@dataclass(frozen=True, eq=False)
class CodeSide:
    """What the code says of each site. It is found first, so that a fault in it does not wait for the run.

    Attributes:
        map: The name of the map from which ag was read, if it was.
        readings: Each site's zone and ag, or None where the map does not give them.
        soils: The class on which each site's spectra are compared.
        grounds: The class of each site's Vs30, and so of its hazard curves.
        rock: The class that the code's ag is for.
        inputs: The files that were read.
        actions: Each site's types of action, in a code that has them.
    """

    code: Code
    map: str | None
    readings: Sequence[Reading | None]
    soils: Sequence[str]
    grounds: Sequence[str]
    rock: str
    targets: Sequence[Target]
    inputs: tuple[Path, ...]
    actions: Sequence[Sequence[Sited]] = ()

    def spectrum(self, site: int, soil: str) -> Spectrum | None:
        """Return the code's elastic spectrum on a soil class, or None if the site's ag is not known.

        `site` is an index. Of several types of action, the spectrum has the largest ordinates.
        """
        if self.actions:
            return envelope([action.seismic.spectrum(soil) for action in self.actions[site]])
        reading = self.readings[site]
        if reading is None:
            return None
        return cast(ZonedCode, self.code).action(reading.zone, reading.ag_g).spectrum(soil)


@dataclass(frozen=True)
class _Zoning:
    """Each site's zone and ag, with the name and the file of the map that gave them."""

    readings: list[Reading | None]
    map: str | None = None
    inputs: tuple[Path, ...] = ()


def code_side(job: Job, asked: Against, notes: Notes) -> CodeSide:
    """Return the zone, ag and soil class that the code gives each site of a job."""
    if asked.code is None:
        raise InputError("code-needed", asked.where("code"), choices=COMPARED_CODES)
    code_id = choose(asked.code, COMPARED_CODES, asked.where("code"))
    code = CODES[code_id]({}, notes)
    if max(job.settings.periods_s) < 0:
        raise InputError("negative-period", job.periods_where)
    if asked.only and code.id in ZONED:
        notes.warn("key-of-other-code", asked.where("type"), code=code.title)
    if not asked.targets:
        raise InputError("missing-key", asked.where("spectra"), name="475")
    # This copy answers for each site. Its notes and citations stay out of the report.
    quiet_code = CODES[code.id]({}, Notes())

    @cache
    def class_of(vs30_m_s: float) -> str:
        """Return the soil class of 30 m of uniform ground."""
        return quiet_code.classify(Log("", (Layer(0, 30, vs_m_s=vs30_m_s),))).soil

    rock = class_of(_ROCK_M_S)
    site_classes = [_site_class(site.vs30_m_s, rock, class_of) for site in job.sites]
    grounds = [site_class or rock for site_class in site_classes]
    if asked.soil is None:
        soils = grounds
        _note_soils_from_vs30(site_classes, rock, notes)
    else:
        stated_soil = read_soil(asked.soil, code, asked.where("soil"))
        soils = [stated_soil] * len(job.sites)
        other_classes = set(filter(None, site_classes)) - {stated_soil}
        if other_classes:
            notes.warn("soil-not-of-vs30", soil=stated_soil, others=sorted(other_classes))
    other_grounds = set(grounds) - {rock}
    if PGA in job.settings.periods_s and other_grounds:
        notes.info("ag-on-own-ground", rock=rock, others=sorted(other_grounds))

    if code.id in ZONED:
        actions = []
        zoning = _read_zoning(
            job, asked, notes, code=cast(ZonedCode, code), quiet_code=cast(ZonedCode, quiet_code)
        )
    else:
        actions = _eurocode_actions(job, asked, cast(StatedCode, code), soils, notes)
        zoning = _Zoning([_strongest(site_actions) for site_actions in actions])
    _note_soils_beyond_models(job, soils, class_of, notes)
    return CodeSide(
        code=code,
        map=zoning.map,
        readings=zoning.readings,
        soils=soils,
        grounds=grounds,
        rock=rock,
        targets=tuple(dict.fromkeys(asked.targets)),
        inputs=zoning.inputs,
        actions=actions,
    )


def _site_class(vs30_m_s: float | None, rock: str, class_of: Callable[[float], str]) -> str | None:
    """Return the class of a Vs30. The limit of the code's rock, 760 or 800 m/s, stands for that rock."""
    if not vs30_m_s:
        return None
    if class_of(vs30_m_s + 1e-3) == rock:
        return rock
    return class_of(vs30_m_s)


def _note_soils_from_vs30(site_classes: Sequence[str | None], rock: str, notes: Notes) -> None:
    if None in site_classes:
        notes.warn("soil-taken-as-rock", soil=rock)
    known_classes = set(filter(None, site_classes))
    if known_classes:
        notes.info("soil-from-vs30", soils=sorted(known_classes))


def _note_soils_beyond_models(
    job: Job, soils: Sequence[str], class_of: Callable[[float], str], notes: Notes
) -> None:
    """Warn of each equation that reads no Vs30 and is for other ground than the code's spectrum."""
    for model in each_model(job.tree):
        if "vs30_m_s" in model.reads:
            continue
        model_classes = set()
        for span_m_s in model.vs30s_m_s:
            if not span_m_s[0]:
                continue
            for end_m_s in span_m_s:
                vs30_m_s = min(end_m_s, _HARDEST_M_S)
                # Ground on the limit of two classes, such as 760 m/s, passes for either.
                model_classes.add(class_of(vs30_m_s))
                model_classes.add(class_of(vs30_m_s + 1))
        other_classes = set(soils) - model_classes
        if other_classes:
            notes.warn("soil-not-of-model", model=model.label, soils=sorted(other_classes))


def _eurocode_actions(
    job: Job, asked: Against, code: StatedCode, soils: Sequence[str], notes: Notes
) -> list[list[Sited]]:
    """Return Eurocode 8's actions at each site, for ordinary buildings. A site needs its concelho or its ag."""
    if asked.map:
        notes.warn("key-of-other-code", asked.where("map"), code=code.title)
    notes.info("against-ordinary")

    @cache
    def actions_at(concelho: Concelho | None, ag_g: float | None, soil: str, only: str | None) -> list[Sited]:
        """Return the actions of a place, which many sites may share."""
        stated_ag_g = {"": ag_g} if ag_g else {}
        with within(asked.where("type")):
            actions = code.actions(Seismicity(soil, "II", concelho, ag_g=stated_ag_g, only=only))
        if len(actions) > 1 and not (concelho and code.country):
            notes.warn("both-types-assumed")
        return actions

    by_site = []
    for site, soil in zip(job.sites, soils, strict=True):
        ag_g = site.ag_g or asked.ag_g
        only = asked.only
        if code.country:
            if site.place:
                raise InputError(
                    "site-in-brazil", asked.where("code"), place=site.place.label, name=site.place.name
                )
            if not ag_g and not site.concelho:
                if is_in_portugal(site.lat, site.lon):
                    raise ask_for_concelho(site.lat, site.lon).at(Where(str(job.path), "sites"))
                raise InputError("site-needs-concelho", asked.where("ag"))
            if not only and not site.concelho:
                only = _ONLY_TYPE.get(islands_at(site.lon, site.lat) or "")
        elif not ag_g:
            raise InputError("ag-needed", asked.where("ag"))
        by_site.append(actions_at(site.concelho, ag_g, soil, only))
    return by_site


def _strongest(actions: Sequence[Sited]) -> Reading:
    """Return the zones of a site's actions, with the largest of their ag."""
    zones = ", ".join(action.zone or action.id for action in actions)
    ag_g = max(action.ag_g or 0 for action in actions)
    return Reading.exact(zones, ag_g, actions[0].basis)


def _read_zoning(
    job: Job, asked: Against, notes: Notes, *, code: ZonedCode, quiet_code: ZonedCode
) -> _Zoning:
    """Return each site's zone and ag. A site's own ag comes first, then the one stated for all, then the map's."""
    _, least_g = quiet_code.zone_and_ag(code.zones[0], None)
    _, most_g = quiet_code.zone_and_ag(code.zones[-1], None)
    readings: list[Reading | None] = []
    outside_count = 0
    for site in job.sites:
        stated_g = site.ag_g or asked.ag_g
        if not stated_g:
            readings.append(None)
            continue
        zone, ag_g = quiet_code.zone_and_ag(None, stated_g)
        readings.append(Reading.exact(zone, ag_g, "stated"))
        if not least_g <= round(stated_g, 9) <= most_g:
            outside_count += 1
    if outside_count:
        notes.warn("sites-ag-outside-code", count=outside_count)

    unread = [index for index, reading in enumerate(readings) if reading is None]
    if not unread:
        return _Zoning(readings)
    zoning_map, path = find_map(SiteRequest(asked.where, asked.folder, map=asked.map), code)
    note_map(zoning_map, code, notes)
    sites = [job.sites[index] for index in unread]
    lon_lat = array([((site.lon + 180) % 360 - 180, site.lat) for site in sites])
    code_ids = [site.place.code_id if site.place else None for site in sites]
    from_map = read_points(zoning_map, lon_lat, _states(sites, lon_lat), code_ids)
    for index, (reading, _) in zip(unread, from_map, strict=True):
        readings[index] = reading
    _note_uncertain(readings, notes)
    return _Zoning(readings, zoning_map.name, (path,) if path else ())


def _states(sites: Sequence[Site], lon_lat: Array) -> list[list[str]]:
    """Return the state of each site that is a municipality, and the states near each of the others."""
    states = [[site.place.state] if site.place else [] for site in sites]
    unplaced = [index for index, site in enumerate(sites) if not site.place]
    if unplaced:
        for index, near in zip(unplaced, states_near(lon_lat[unplaced]), strict=True):
            states[index] = list(near)
    return states


def _note_uncertain(readings: Sequence[Reading | None], notes: Notes) -> None:
    """Warn of the sites whose ag the map does not give, and of those where it is an estimate."""
    undetermined_count = 0
    estimated_count = 0
    for reading in readings:
        if reading is None or reading.basis == "undetermined":
            undetermined_count += 1
        if reading and (reading.basis in ("inferred", "extrapolated") or reading.low != reading.high):
            estimated_count += 1
    if undetermined_count:
        notes.warn("sites-undetermined", count=undetermined_count)
    if estimated_count:
        notes.warn("sites-ag-estimated", count=estimated_count)
