"""From OpenQuake's job.ini, and the files that it names, to a job."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.geodesy import nearest_of
from abalo.core.notes import InputError, Notes, Where
from abalo.core.quantities import Measure
from abalo.core.records import array
from abalo.core.text import shorten
from abalo.formats.hazard import values
from abalo.formats.hazard.equations import find_model, on_ground
from abalo.formats.hazard.ini import Ini
from abalo.formats.hazard.logic_trees import read_model_tree, read_source_tree
from abalo.formats.hazard.nrml import unsupported
from abalo.formats.hazard.nrml_sources import read_nrml_sources
from abalo.formats.hazard.sites import MOST_SITES, Site, listed_sites, read_openquake_sites
from abalo.gmpe.model import PGA, PGV, Model
from abalo.gmpe.published import published
from abalo.hazard.areas import Area
from abalo.hazard.curves import Wanted
from abalo.hazard.disaggregation import Bins
from abalo.hazard.engine import Settings
from abalo.hazard.magnitudes import Binning, GutenbergRichter
from abalo.hazard.parts import Layout
from abalo.hazard.scatter import Scatter
from abalo.hazard.sources import LogicTree, ModelBranch, Source, SourceBranch
from abalo.hazard.sphere import apart_km, vectors
from abalo.jobs.hazard import job as limits
from abalo.jobs.hazard.job import Disaggregate, Job, default_levels, level_matrix

_LEVELS = "intensity_measure_types_and_levels"
_LEVEL, _POE = values.plain(1e-12, 1e4), values.plain(1e-12, 1 - 1e-9)
_FAR_SITE_MODEL_KM = 5.0
_SADIGH_ROCK_M_S = 750


def read_openquake_job(path: Path, point_ruptures: bool, notes: Notes) -> Job:
    ini, inputs = Ini(path, notes), [path]
    with ini.reading("calculation_mode") as mode:
        if mode.lower() not in ("classical", "disaggregation"):
            raise unsupported(mode)
    is_disaggregation = mode.lower() == "disaggregation"
    stated = _by_measure(ini, "iml_disagg") if is_disaggregation and ini.is_on("iml_disagg") else None
    if stated and not ini.has(_LEVELS):
        levels = {period_s: default_levels(period_s) for period_s in stated}
    else:
        levels = {period_s: _listed(ini, row, _LEVELS) for period_s, row in _by_measure(ini, _LEVELS).items()}
    poes = ini.numbers("poes", _POE), ini.numbers("poes_disagg", _POE)
    tree = _tree(ini, point_ruptures, inputs, notes)
    with ini.reading(_LEVELS if ini.has(_LEVELS) else "iml_disagg"):
        matrix = level_matrix(list(levels.values()))
    settings = Settings(
        tuple(levels),
        matrix,
        _by_region(ini, "maximum_distance", limits.REACH, tree.models),
        ini.number("investigation_time", limits.YEARS),
        Scatter(round(ini.number("truncation_level", limits.TRUNCATION), 6)),
        Layout(_binning(ini, tree, notes)),
    )
    job = Job(
        shorten(ini.text("description"), 200) or path.stem,
        path,
        tree,
        settings,
        _sites(ini, tree, inputs, notes),
        tuple(dict.fromkeys([*poes[0], *poes[1]])),
        Wanted(tuple(dict.fromkeys(ini.numbers("quantiles", limits.QUANTILE))), ini.is_on("individual_rlzs")),
        ini.where(_LEVELS),
        tuple(inputs),
    )
    if max(len(job.poes), len(job.wanted.quantiles)) > limits.MOST_POES:
        raise InputError("too-many-values", ini.where("poes, quantiles"), limit=limits.MOST_POES)
    if is_disaggregation:
        job = replace(job, disaggregate=_disaggregate(ini, job, stated, notes))
    ini.close(tree.path_count > 1)
    return job


def _by_measure(ini: Ini, key: str) -> dict[float, Any]:
    written, found = ini.literal(key), {}
    with ini.reading(key) as text:
        if not isinstance(written, dict):
            raise InputError("bad-literal", value=shorten(text))
        if len(written) > limits.MOST_PERIODS:
            raise InputError("too-many-values", limit=limits.MOST_PERIODS)
        for name, value in written.items():
            period = re.fullmatch(r"SA\((\d{1,3}\.?\d{0,9}|\.\d{1,9})\)", str(name))
            period_s = float(period[1]) if period else {"PGA": PGA, "PGV": PGV}.get(name)
            if period_s is None:
                raise unsupported(name)
            if period_s in found:
                raise InputError("repeated-branch", name=name)
            found[period_s] = value
    return found


def _listed(ini: Ini, raw: Any, key: str) -> list[float]:
    levels = raw if isinstance(raw, list | tuple) else [raw]
    if len(levels) > limits.MOST_LEVELS:
        raise InputError("too-many-values", ini.where(key), limit=limits.MOST_LEVELS)
    return [ini.checked(one, _LEVEL, key) for one in levels]


def _by_region(ini: Ini, key: str, measure: Measure, regions: Collection[str]) -> dict[str, float]:
    """A value that depends on magnitude is not supported."""
    written = ini.literal(key)
    table = written if isinstance(written, dict) else {"default": written}
    found = {region: table.get(region, table.get("default")) for region in regions}
    for region, value in found.items():
        if value is None:
            raise InputError("missing-key", ini.where(key), name=shorten(region))
        if isinstance(value, list | tuple):
            raise unsupported(f"{key} = {value}", Where(str(ini.path)))
    return {region: ini.checked(value, measure, key) for region, value in found.items()}


def _tree(ini: Ini, point_ruptures: bool, inputs: list[Path], notes: Notes) -> LogicTree:
    def sources(path: Path) -> list[Source]:
        inputs.append(path)
        width = ini.number("width_of_mfd_bin", values.BIN_WIDTH, 0)
        return read_nrml_sources(path, point_ruptures, notes, width)

    @cache
    def model(written: str, folder: Path) -> Model:
        """A name may stand in brackets; arguments after it are not supported."""
        if not (name := re.fullmatch(r"\[?\s*+([^\[\]=\n]++)\s*+\]?", written[:1000])):
            raise unsupported(" ".join(written.split()))
        found, read = find_model(name[1].strip(), folder, notes)
        inputs.extend(read)
        return on_ground(found, None, notes)

    if ini.has("source_model_file") and not ini.has("source_model_logic_tree_file"):
        branches = [SourceBranch("s1", 1.0, tuple(sources(ini.file("source_model_file"))))]
    else:
        inputs.append(ini.file("source_model_logic_tree_file"))
        branches = read_source_tree(inputs[-1], sources, notes)
    regions = {source.region for branch in branches for source in branch.sources}
    if not ini.has("gsim_logic_tree_file") and ini.has("gsim"):
        with ini.reading("gsim") as name:
            only = (ModelBranch("g1", 1.0, model(name, ini.path.parent)),)
        return LogicTree(tuple(branches), dict.fromkeys(sorted(regions), only))
    inputs.append(ini.file("gsim_logic_tree_file"))
    return LogicTree(tuple(branches), read_model_tree(inputs[-1], regions, model, notes))


def _binning(ini: Ini, tree: LogicTree, notes: Notes) -> Binning:
    laws = [one.magnitudes for one in tree.each_source() if isinstance(one.magnitudes, GutenbergRichter)]
    width = ini.number("width_of_mfd_bin", values.BIN_WIDTH, None if laws else Binning.width)
    steps = array([(law.least, law.most) for law in laws]) / width
    if np.any(np.abs(steps - steps.round()) > 1e-6):
        notes.warn("limits-kept", width=width)
    least = {0.0}
    if ini.is_on("minimum_magnitude"):
        least = set(_by_region(ini, "minimum_magnitude", values.plain(0, 10), tree.models).values())
    if len(least) > 1:
        raise unsupported(f"minimum_magnitude = {ini.text('minimum_magnitude')}", Where(str(ini.path)))
    return Binning(width, least=least.pop())


def _sites(ini: Ini, tree: LogicTree, inputs: list[Path], notes: Notes) -> list[Site]:
    def read(key: str) -> list[Site]:
        inputs.append(ini.file(key))
        return read_openquake_sites(inputs[-1], notes)

    ways = [key for key in ("sites", "sites_csv", "region") if ini.has(key)]
    grounds = read("site_model_file") if ini.has("site_model_file") else []
    if len(ways) > 1 or not (ways or grounds):
        raise InputError("give-one", Where(str(ini.path)), choices=["sites", "sites_csv", "region"])
    sites = read("sites_csv") if ways == ["sites_csv"] else _stated_sites(ini, ways[0]) if ways else grounds
    if ways and grounds:
        here, there = (array([(one.lon, one.lat) for one in listed]) for listed in (sites, grounds))
        nearest = nearest_of(here, there)
        sites = [
            replace(one, vs30_m_s=grounds[index].vs30_m_s) for one, index in zip(sites, nearest, strict=True)
        ]
        if (
            farthest_km := float(apart_km(vectors(here), vectors(there[nearest])).max())
        ) > _FAR_SITE_MODEL_KM:
            notes.warn("site-model-far", distance_km=farthest_km)
    if ini.has("reference_vs30_value"):
        vs30_m_s = ini.number("reference_vs30_value", values.VS30)
        sites = [one if one.vs30_m_s else replace(one, vs30_m_s=vs30_m_s) for one in sites]
    # On soil, OpenQuake's model of that name takes another equation, which Abalo does not have.
    models = [one.model for branches in tree.models.values() for one in branches]
    if (
        published()["sadigh1997-rock"] in models
        and min(one.vs30_m_s or math.inf for one in sites) <= _SADIGH_ROCK_M_S
    ):
        raise unsupported(f"SadighEtAl1997, Vs30 ≤ {_SADIGH_ROCK_M_S} m/s", Where(str(ini.path)))
    return sites


def _stated_sites(ini: Ini, key: str) -> list[Site]:
    spacing_km = (
        ini.number("region_grid_spacing", Measure(values.KM, (1e-3, 1000), bare="km"))
        if key == "region"
        else 0
    )
    with ini.reading(key) as text:
        sites = listed_sites([one.split() for one in text.split(",")])
        if spacing_km:
            ring = array([(one.lon, one.lat) for one in sites]).reshape(-1, 2)
            area = Area.of([[values.coordinates(ring)]])
            if (count := round(area.km2 / spacing_km**2)) > MOST_SITES:
                raise InputError("too-many-sites", count=count, most=MOST_SITES)
            sites = [Site(lon, lat) for lon, lat in area.mesh(spacing_km).round(5).tolist()]
        if not sites:
            raise InputError("no-sites", choices=["sites", "sites_csv", "region"])
    return sites


def _disaggregate(ini: Ini, job: Job, stated: dict[float, Any] | None, notes: Notes) -> Disaggregate:
    if not (stated or job.poes):
        raise InputError("missing-key", Where(str(ini.path)), name="poes")
    if others := [
        one for one in ini.text("disagg_outputs").split() if not {*one.split("_")} <= {"Mag", "Dist", "Eps"}
    ]:
        notes.warn("output-not-offered", ini.where(f"disagg_outputs = {' '.join(others)}"))
    bins = Bins(
        ini.number("mag_bin_width", limits.MAGNITUDE_STEP, 1.0),
        ini.number("distance_bin_width", limits.DISTANCE_STEP, max(job.settings.reach_km.values())),
        round(ini.number("num_epsilon_bins", values.plain(1, limits.MOST_EPSILONS), 1)),
    )
    if stated:
        levels = {period_s: ini.checked(raw, _LEVEL, "iml_disagg") for period_s, raw in stated.items()}
        return Disaggregate(bins, tuple(levels), levels)
    return Disaggregate(bins)
