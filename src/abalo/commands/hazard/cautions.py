"""The notes of a hazard run: models used beyond what they are for, and values that the curves do not give."""

import numpy as np
from numpy.typing import NDArray

from abalo.commands.hazard import plausibility
from abalo.commands.hazard.files.sites import Site
from abalo.commands.hazard.job import Job, each_model
from abalo.commands.hazard.levels import COARSE_RATIO
from abalo.commands.hazard.spectrum_files import MOST_SITES
from abalo.core.arrays import Array
from abalo.core.notes import Notes
from abalo.core.spectrum import note_gaps
from abalo.gmpe.cautions import note_ground, note_magnitudes, note_model
from abalo.gmpe.model import PGV, measure_name
from abalo.hazard.areas import Area
from abalo.hazard.curves import Curves
from abalo.hazard.engine import FLAGS, Engine
from abalo.hazard.magnitudes import TabulatedRates
from abalo.places.countries import point_meant


def note_all(job: Job, engine: Engine, curves: Curves, maps: Array, notes: Notes) -> None:
    """Add every note of a run. `maps` holds its motions by curve, site, measure and probability."""
    _note_models(job, engine, curves, notes)
    plausibility.note_sources(job, notes)
    plausibility.note_settings(job, notes)
    plausibility.note_motions(job, maps[0], notes)
    is_felt = np.asarray(curves.flags[..., FLAGS.index("felt")].any(axis=0))
    _note_unreached(job, is_felt, notes)
    _note_missing_motions(job, curves, maps, is_felt, notes)
    _note_coarse_levels(job, maps[0], notes)
    if job.settings.scatter.is_median:
        notes.doubt("no-scatter")
    if PGV in job.settings.periods_s:
        notes.info("pgv-unit")
    if len(job.sites) > MOST_SITES and job.poes:
        notes.info("spectra-not-written", most=MOST_SITES)
    elif job.poes:
        note_gaps([period_s for period_s in job.settings.periods_s if period_s != PGV], notes)
    _note_idle_settings(job, notes)


def _note_unreached(job: Job, is_felt: NDArray[np.bool_], notes: Notes) -> None:
    """Warn of the sites that have no source within the job's greatest distance."""
    unreached = [job.sites[index] for index in np.flatnonzero(~is_felt).tolist()]
    towns = [site for site in unreached if site.code_id]
    points = [site for site in unreached if not site.code_id]
    if towns:
        notes.warn("no-source-near-town", count=len(towns), name=towns[0].name or towns[0].code_id)
    if points:
        notes.warn("no-source-near", count=len(points), lat=points[0].lat, lon=points[0].lon)
    _note_mistyped(unreached, notes)


def _note_missing_motions(
    job: Job, curves: Curves, maps: Array, is_felt: NDArray[np.bool_], notes: Notes
) -> None:
    """Warn of each probability whose motion lies under the lowest level of some curve, or over its highest."""
    settings = job.settings
    for index, poe in enumerate(job.poes):
        # These flags are by curve, site and measure.
        is_missing = np.isnan(maps[..., index]) & is_felt[:, None]
        is_under = curves.poes[..., 0] < poe
        flags_by_note = {"poe-under-levels": is_missing & is_under, "poe-over-levels": is_missing & ~is_under}
        for code, flags in flags_by_note.items():
            if not flags.any():
                continue
            rows = np.flatnonzero(flags.any(axis=(0, 1)))
            measures = [measure_name(settings.periods_s[row]) for row in rows]
            site_count = int(flags.any(axis=(0, 2)).sum())
            notes.warn(code, percent=100 * poe, years=settings.years, count=site_count, measures=measures)


def _note_coarse_levels(job: Job, mean_maps: Array, notes: Notes) -> None:
    """Doubt a motion that was read between two levels far apart."""
    for row, levels in enumerate(job.settings.levels):
        motions = mean_maps[:, row]
        above = np.searchsorted(levels, motions[np.isfinite(motions)]).clip(1, len(levels) - 1)
        if np.any(levels[above] > COARSE_RATIO * levels[above - 1]):
            notes.doubt("levels-coarse")


def _note_mistyped(unreached: list[Site], notes: Notes) -> None:
    """Doubt the sites with no hazard that would be in Brazil or Portugal in the other order, or with signs."""
    mistyped = []
    for site in unreached:
        meant = point_meant(site.lat, site.lon)
        if meant:
            mistyped.append((site, meant))
    if mistyped:
        site, (lat, lon) = mistyped[0]
        notes.doubt(
            "sites-mistyped", count=len(mistyped), lat=site.lat, lon=site.lon, meant_lat=lat, meant_lon=lon
        )


def _note_idle_settings(job: Job, notes: Notes) -> None:
    """Warn of cells in a job with no area, and of upper magnitudes where the rates are tabulated."""
    layout = job.settings.layout
    sources = job.tree.each_source()
    if layout.cell_km and not any(isinstance(source.shape, Area) for source in sources):
        notes.warn("cells-idle")
    if layout.binning.at_upper and any(isinstance(source.magnitudes, TabulatedRates) for source in sources):
        notes.warn("upper-idle")


def _note_models(job: Job, engine: Engine, curves: Curves, notes: Notes) -> None:
    """Note each equation that was used beyond its periods, ground, magnitudes or distances."""
    sources = job.tree.each_source()
    vs30s_m_s = {site.vs30_m_s for site in job.sites if site.vs30_m_s}
    regions = []
    for region, branches in job.tree.models.items():
        regions += [region] * len(branches)
    for region, model, flags in zip(regions, each_model(job.tree), curves.flags, strict=True):
        # The number of sites that have each flag.
        counts = dict(zip(FLAGS, flags.sum(axis=0).tolist(), strict=True))
        if not counts["felt"]:
            continue
        note_model(model, job.settings.periods_s, notes)
        note_ground(model, vs30s_m_s, notes)
        magnitudes = np.concatenate([part.magnitudes for part in engine.each_part if part.region == region])
        note_magnitudes(model, float(magnitudes.min()), float(magnitudes.max()), notes)
        are_rakes_stated = all(source.is_rake_stated for source in sources if source.region == region)
        if "rake" in model.reads and not are_rakes_stated:
            notes.warn("rake-unstated", model=model.name)
        if counts["beyond"] and model.distances_km:
            notes.warn(
                "sites-beyond-model", model=model.name, count=counts["beyond"], high_km=model.distances_km[1]
            )
        if counts["unsaturated"]:
            notes.warn(
                "sites-unsaturated", model=model.name, count=counts["unsaturated"], km=model.unsaturated_km
            )
