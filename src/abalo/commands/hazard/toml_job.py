"""From a job.toml to a job."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from abalo.codes import ZONED
from abalo.commands.hazard import schema
from abalo.commands.hazard.files.geojson_sources import read_geojson_sources
from abalo.commands.hazard.files.logic_trees import MOST_PATHS, check_source_count, distinct, sources_in
from abalo.commands.hazard.files.nrml_sources import read_nrml_sources
from abalo.commands.hazard.files.sites import Site, grid_sites, read_sites
from abalo.commands.hazard.job import Against, Disaggregate, Job, default_levels, each_model, level_matrix
from abalo.commands.hazard.scales import on_the_models_scale
from abalo.core.notes import InputError, Notes, Where, within
from abalo.core.text import fold, shorten
from abalo.core.units import G
from abalo.formats.files import relative_path
from abalo.formats.toml_files import read_section
from abalo.gmpe.model import PGA, PGV, Model
from abalo.hazard.curves import Wanted, probability
from abalo.hazard.disaggregation import Bins
from abalo.hazard.engine import Settings
from abalo.hazard.magnitudes import ENGINEERING_MINIMUM, Binning
from abalo.hazard.parts import Layout
from abalo.hazard.scatter import Scatter
from abalo.hazard.sources import LogicTree, ModelBranch, Source, SourceBranch
from abalo.places.countries import find_seat
from abalo.places.gazetteer import municipalities
from abalo.subjects.equations.files import find_model, on_ground
from abalo.subjects.equations.values import normalised
from abalo.subjects.site.regions import COUNTRY, read_region
from abalo.subjects.site.resolve import is_same_edition

_USUAL_PERIODS_S = (0, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_USUAL_POES = (0.1, 0.02)
_MOST_REGIONS_NAMED = 30


def read_toml_job(path: Path, point_ruptures: bool, notes: Notes, code: str | None = None) -> Job:
    """Return the job in a file.

    `point_ruptures` allows sources that ask for finite ruptures. `code` is one to compare with, in place of the file's.
    """
    file = read_section(path, schema.HazardJob, notes)
    output = file.output or schema.Output.model_construct()
    method = file.method or schema.Method.model_construct()
    inputs = [path]

    tree = _tree(file, path, point_ruptures or method.point_ruptures, inputs, notes)
    if method.split_site_cell and not method.cell_km:
        raise InputError("missing-key", Where(str(path), "method"), name="cell_km")
    poes = _poes(output, path)
    if file.disaggregation and not poes:
        raise InputError("missing-key", Where(str(path), "output"), name="poes")
    settings = _settings(output, method, tree, path, notes)
    if code is None and file.compare:
        code = file.compare.code
    sites = _sites(file.sites, path, country_of_code(code), inputs, notes)
    return Job(
        name=file.name or path.stem,
        path=path,
        tree=tree,
        settings=settings,
        sites=sites,
        poes=poes,
        wanted=Wanted(quantiles=tuple(dict.fromkeys(output.quantiles)), branches=output.branches),
        periods_where=Where(str(path), "output.periods"),
        inputs=tuple(inputs),
        disaggregate=_disaggregate(file.disaggregation),
        contributions=output.contributions,
        against=_against(file.compare, path),
    )


def _tree(
    file: schema.HazardJob, path: Path, point_ruptures: bool, inputs: list[Path], notes: Notes
) -> LogicTree:
    """Return the logic tree of sources and equations, and add the files that were read to `inputs`."""
    with within(Where(str(path), "sources")):
        sources = _source_branches(file.sources, path.parent, point_ruptures, inputs, notes)
    with within(Where(str(path), "models")):
        sources = _in_regions(sources, file.models, notes)
        tree = LogicTree(sources, _model_branches(file.models, sources, path.parent, inputs, notes))
    with within(Where(str(path), "sources")):
        return on_the_models_scale(tree, notes)


def _poes(output: schema.Output, path: Path) -> tuple[float, ...]:
    """Return the probabilities of the maps: those stated, those of the return periods, or 10 % and 2 %."""
    if output.poes is not None and output.return_periods is not None:
        raise InputError("one-of", Where(str(path), "output"), first="poes", second="return_periods")
    if output.return_periods is not None:
        poes = tuple(float(probability(1 / years, output.years)) for years in output.return_periods)
    elif output.poes is not None:
        poes = output.poes
    else:
        poes = _USUAL_POES
    if any(poe > 1 - 1e-9 for poe in poes):
        raise InputError("return-period-short", Where(str(path), "output.return_periods"), years=output.years)
    return poes


def _settings(
    output: schema.Output, method: schema.Method, tree: LogicTree, path: Path, notes: Notes
) -> Settings:
    asked_s = _usual_periods_s(tree) if output.periods is None else output.periods
    periods_s = tuple(sorted(set(asked_s)))
    with within(Where(str(path), "output.levels_g" if periods_s else "output.periods")):
        levels = level_matrix([_levels(output, period_s) for period_s in periods_s])
    binning = Binning(
        width=method.magnitude_step,
        at_upper=method.magnitude_at == "upper",
        least=_least_magnitude(method, tree, notes),
    )
    scatter = Scatter(
        truncation=round(method.truncation, 6),
        upper_only=method.truncate == "upper",
        sigma=None if method.sigma is None else round(method.sigma, 6),
    )
    return Settings(
        periods_s=periods_s,
        levels=levels,
        reach_km=dict.fromkeys(tree.models, method.max_distance_km),
        years=output.years,
        scatter=scatter,
        layout=Layout(binning=binning, cell_km=method.cell_km, split_site_cell=method.split_site_cell),
    )


def _levels(output: schema.Output, period_s: float) -> Sequence[float]:
    """Return the levels of a period's curve: in g, or in cm/s for the PGV."""
    if output.levels_g is None or period_s == PGV:
        return default_levels(period_s)
    # The reader gives every acceleration in m/s².
    return [level_m_s2 / G for level_m_s2 in output.levels_g]


def _disaggregate(section: schema.Disaggregation | None) -> Disaggregate | None:
    if section is None:
        return None
    bins = Bins(
        magnitude_step=section.magnitude_step,
        distance_step_km=section.distance_step_km,
        epsilon_count=section.epsilon_bins,
    )
    return Disaggregate(bins, periods_s=section.periods)


def _against(section: schema.Compare | None, path: Path) -> Against | None:
    if section is None:
        return None
    return Against(
        code=section.code,
        soil=section.soil,
        ag_g=None if section.ag is None else section.ag / G,
        map=section.map,
        targets=section.spectra,
        folder=path.parent,
        places={key: Where(str(path), f"compare.{key}") for key in schema.Compare.model_fields},
        only=section.type,
    )


def _least_magnitude(method: schema.Method, tree: LogicTree, notes: Notes) -> float:
    """Return the magnitude from which events count: the job's, or else the engineering minimum."""
    if method.min_magnitude is not None:
        return method.min_magnitude
    if method.magnitude_at == "upper":
        # Silva's method counts every bin of its sources.
        return 0.0
    smallest = min(source.magnitudes.least for source in tree.each_source())
    if smallest < ENGINEERING_MINIMUM:
        notes.info("small-events-left-out", least=ENGINEERING_MINIMUM, smallest=smallest)
    return ENGINEERING_MINIMUM


def _weights(entries: Sequence[schema.SourceModel | schema.Equation]) -> list[float]:
    """Return the entries' weights. Several entries are alternatives, and each must say how likely it is."""
    if not entries:
        raise InputError("no-sources")
    if len(entries) > MOST_PATHS:
        raise InputError("too-many-branches", most=MOST_PATHS)
    if len(entries) > 1 and any(entry.weight is None for entry in entries):
        raise InputError("no-weights")
    return normalised([1.0 if entry.weight is None else entry.weight for entry in entries])


def _source_branches(
    entries: Sequence[schema.SourceModel],
    folder: Path,
    point_ruptures: bool,
    inputs: list[Path],
    notes: Notes,
) -> tuple[SourceBranch, ...]:
    @cache
    def read(path: Path) -> list[Source]:
        """Return the sources of a file, which is read once however many branches name it."""
        inputs.append(path)
        return read_source_file(path, point_ruptures, notes)

    weights = _weights(entries)
    names = distinct([entry.name or f"s{number}" for number, entry in enumerate(entries, 1)])
    branches = []
    source_count = 0
    for entry, name, weight in zip(entries, names, weights, strict=True):
        sources = sources_in(entry.file, folder, read)
        source_count += len(sources)
        check_source_count(source_count)
        branches.append(SourceBranch(name, weight, sources))
    if not all(branch.sources for branch in branches):
        raise InputError("no-sources")
    return tuple(branches)


def read_source_file(path: Path, point_ruptures: bool, notes: Notes) -> list[Source]:
    """Return the sources in a file of NRML or GeoJSON."""
    if path.suffix.lower() in (".xml", ".nrml"):
        return read_nrml_sources(path, point_ruptures, notes)
    return read_geojson_sources(path, notes)


def _each_source(branches: Sequence[SourceBranch]) -> list[Source]:
    """Return the sources of the branches, each one once."""
    sources: list[Source] = []
    for branch in branches:
        sources += branch.sources
    return list(dict.fromkeys(sources))


def _in_regions(
    branches: Sequence[SourceBranch], equations: Sequence[schema.Equation], notes: Notes
) -> tuple[SourceBranch, ...]:
    """Return the branches with each source's region spelt as the equations spell it.

    The regions that have no equation of their own become one, with no name. A label alone thus cannot multiply the
    branches. Regions are matched by a key that ignores case and accents.
    """
    spelling_by_key = {}
    for equation in equations:
        region = equation.region or ""
        spelling_by_key[fold(region)] = region
    sources = _each_source(branches)
    source_regions = dict.fromkeys(source.region for source in sources)
    key_by_region = {region: fold(region) for region in source_regions}

    unknown_keys = spelling_by_key.keys() - {"", *key_by_region.values()}
    if unknown_keys:
        choices = [region or "–" for region in source_regions]
        raise InputError(
            "unknown-region", value=spelling_by_key[min(unknown_keys)], choices=choices[:_MOST_REGIONS_NAMED]
        )
    without_equation = [region for region, key in key_by_region.items() if key not in spelling_by_key]
    if without_equation and "" not in spelling_by_key:
        raise InputError("region-without-model", region=shorten(without_equation[0]) or "–")
    if without_equation and len(spelling_by_key) > 1:
        notes.warn("regions-by-default", regions=without_equation[:_MOST_REGIONS_NAMED])

    respelt = {}
    for source in sources:
        respelt[source] = replace(source, region=spelling_by_key.get(key_by_region[source.region], ""))
    new_branches = []
    for branch in branches:
        new_branches.append(replace(branch, sources=tuple(respelt[source] for source in branch.sources)))
    return tuple(new_branches)


def _model_branches(
    entries: Sequence[schema.Equation],
    source_branches: Sequence[SourceBranch],
    folder: Path,
    inputs: list[Path],
    notes: Notes,
) -> dict[str, tuple[ModelBranch, ...]]:
    """Return the weighted equations of each region that has a source."""
    find_once = cache(find_model)

    def model_of(entry: schema.Equation) -> Model:
        """Return an entry's equation, on its ground and with its sigma."""
        model, paths = find_once(entry.model, folder, notes)
        inputs.extend(paths)
        model = on_ground(model, entry.ground, notes)
        return model.with_sigma(entry.sigma) if entry.sigma else model

    if len(entries) > MOST_PATHS:
        raise InputError("too-many-branches", most=MOST_PATHS)
    names = distinct([entry.name or f"g{number}" for number, entry in enumerate(entries, 1)])
    entries_by_key: dict[str, dict[str, schema.Equation]] = {}
    for name, entry in zip(names, entries, strict=True):
        entries_by_key.setdefault(fold(entry.region or ""), {})[name] = entry

    branches_by_key = {}
    for key, entry_by_name in entries_by_key.items():
        weights = _weights(list(entry_by_name.values()))
        branches = []
        for (name, entry), weight in zip(entry_by_name.items(), weights, strict=True):
            branches.append(ModelBranch(name, weight, model_of(entry)))
        branches_by_key[key] = tuple(branches)
    regions = dict.fromkeys(source.region for source in _each_source(source_branches))
    return {region: branches_by_key[fold(region)] for region in regions}


def _usual_periods_s(tree: LogicTree) -> list[float]:
    """Return those of the usual periods that every equation gives."""
    models = each_model(tree)
    periods_s = []
    for period_s in _USUAL_PERIODS_S:
        if all(model.covers(period_s) for model in models):
            periods_s.append(float(period_s))
    if not all(model.gives_pga for model in models):
        periods_s.remove(PGA)
    return periods_s


def country_of_code(code: str | None) -> str | None:
    """Return the country whose places a code zones, if there is one."""
    if code is None:
        return None
    if is_same_edition(code, *ZONED):
        return "BR"
    return "PT" if is_same_edition(code, "ec8:pt") else None


def no_sites(path: Path) -> InputError:
    """Return the refusal of a job that asks for no site."""
    return InputError(
        "no-sites", Where(str(path), "sites"), choices=["places", "at", "state", "grid", "file"]
    )


def _sites(
    asked: schema.Sites, path: Path, country: str | None, inputs: list[Path], notes: Notes
) -> list[Site]:
    """Return the sites that ``[sites]`` asks for. `country` settles a name that both countries have."""
    with within(Where(str(path), "sites.places")):
        sites = [Site.at_seat(find_seat(name, notes, country)) for name in asked.places]
    sites += [Site(lon=lon, lat=lat) for lat, lon in asked.at]
    with within(Where(str(path), "sites.state")):
        states = {read_region(name, "") for name in asked.state}
    if states:
        for place in sorted(municipalities(), key=lambda place: place.code_id):
            if COUNTRY in states or place.state in states:
                sites.append(Site.at_seat(place))
    if asked.grid:
        grid = asked.grid
        with within(Where(str(path), "sites.grid")):
            sites += grid_sites(
                west=grid.west, east=grid.east, south=grid.south, north=grid.north, step=grid.step
            )
    if asked.file:
        table_path = relative_path(path.parent, asked.file)
        inputs.append(table_path)
        sites += read_sites(table_path, notes, country)
    if not sites:
        raise no_sites(path)
    blank_count = sum(not site.vs30_m_s for site in sites)
    if asked.vs30 and 0 < blank_count < len(sites):
        notes.info("vs30-filled", count=blank_count, vs30_m_s=asked.vs30)
    return [site if site.vs30_m_s else replace(site, vs30_m_s=asked.vs30) for site in sites]
