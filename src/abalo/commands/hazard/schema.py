"""The keys of a hazard job's TOML file."""

import math
import re
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator

from abalo.commands.hazard import job
from abalo.commands.hazard.files.sites import MOST_SITES
from abalo.core import units
from abalo.core.coordinates import as_text, read_pair
from abalo.core.notes import InputError
from abalo.core.quantities import LATITUDE, LONGITUDE, Measure
from abalo.core.text import fold, shorten
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    Flag,
    Text,
    choice,
    field,
    file_of,
    offered,
    place_name,
    quantity,
    several,
    text_like,
    whole_number,
    zoning_map,
)
from abalo.formats.shapes import like
from abalo.formats.toml_files import Context, Section
from abalo.gmpe.model import PGA, PGV
from abalo.subjects.equations import values
from abalo.subjects.site.request import AG, read_type
from abalo.subjects.spectra.periods import PERIOD

Weight = Annotated[float | None, field(quantity(values.WEIGHT))]
Longitude = Annotated[float, field(quantity(LONGITUDE))]
Latitude = Annotated[float, field(quantity(LATITUDE))]
_LEVEL = Measure(units.ACCELERATION, (1e-9, 100 * units.G), bare="g")
_POE = Measure(units.FRACTION, (1e-12, 1 - 1e-9), bare="")


@like(shapes.Quantity(PERIOD))
def _period(raw: Any, context: Context, key: str) -> float:
    """Return a period in s, or the number that stands for the PGA or the PGV."""
    word = fold(shorten(raw))
    if word == "pga":
        return PGA
    if word == "pgv":
        return PGV
    return float(quantity(PERIOD)(raw, context, key))


@like(shapes.Several(shapes.POINT, MOST_SITES))
def _points(raw: Any, context: Context, key: str) -> tuple[tuple[float, float], ...]:
    """Return one pair alone, or a list of them."""
    if _is_one_pair(raw):
        return (read_pair(raw),)
    return tuple(several(lambda point, *_: read_pair(point), MOST_SITES)(raw, context, key))


def _is_one_pair(raw: Any) -> bool:
    """Return whether a list is a latitude and a longitude, and no list of points."""
    if not isinstance(raw, list) or not raw:
        return False
    if isinstance(raw[0], int | float):
        return True
    if not all(isinstance(half, str) for half in raw):
        return False
    try:
        pair = read_pair(raw)
    except InputError:
        return False
    # ["-3,73", "-38,5"] is one point with decimal commas, or two in whole degrees.
    if all(re.fullmatch(r"-?\d+,\d\d?", half) for half in raw):
        raise InputError("one-point-or-two", value=shorten(raw), point=as_text(*pair))
    return True


@like(shapes.Quantity(job.TRUNCATION))
def _truncation(raw: Any, context: Context, key: str) -> float:
    """Return a number of standard deviations, or infinity for no truncation."""
    if raw == math.inf or fold(shorten(raw)) in ("none", "nenhum", "nenhuma"):
        return math.inf
    return float(quantity(job.TRUNCATION)(raw, context, key))


def as_tables(raw: Any, key: str) -> list[Any]:
    """Return a list of tables. A text stands for a table with only `key`, and one entry for a list."""
    entries = raw if isinstance(raw, list) else [raw]
    return [{key: entry} if isinstance(entry, str) else entry for entry in entries]


def _tables(key: str) -> BeforeValidator:
    return BeforeValidator(lambda raw: as_tables(raw, key))


class SourceModel(Section):
    """One branch of ``[[sources]]``. The sources of all its files are added together."""

    short_key: ClassVar[str] = "file"

    file: Annotated[tuple[str, ...], field(several(file_of(FileKind.SOURCES), 200))]
    name: Text = None
    weight: Weight = None


class Equation(Section):
    """One branch of ``[[models]]``. With no `region`, it is used in every region that has no equation of its own."""

    short_key: ClassVar[str] = "model"

    model: Annotated[str, field(file_of(FileKind.EQUATION, shipped="equation"))]
    name: Text = None
    weight: Weight = None
    ground: Text = None
    region: Text = None
    sigma: Annotated[float | None, field(quantity(values.plain(0.01, 3, (0.2, 1.3))))] = None


class Grid(Section):
    """A grid of sites, in degrees."""

    west: Longitude
    east: Longitude
    south: Latitude
    north: Latitude
    step: Annotated[float, field(quantity(Measure(units.ANGLE, (1e-6, 90), bare="")))]


class Sites(Section):
    """``[sites]``: where the hazard is wanted. `vs30`, in m/s, is for the sites that state none."""

    places: Annotated[tuple[str, ...], field(several(place_name, MOST_SITES))] = ()
    at: Annotated[tuple[tuple[float, float], ...], field(_points)] = ()
    state: Annotated[tuple[str, ...], field(several(offered("state"), 30))] = ()
    grid: Grid | None = None
    file: Annotated[str | None, field(file_of(FileKind.SITES))] = None
    vs30: Annotated[float | None, field(quantity(values.VS30))] = None


class Output(Section):
    """``[output]``: the periods, probabilities and curves that are wanted. Once read, `levels_g` is in m/s²."""

    periods: Annotated[tuple[float, ...] | None, field(several(_period, job.MOST_PERIODS))] = None
    return_periods: Annotated[
        tuple[float, ...] | None, field(several(quantity(job.RETURN_PERIOD), job.MOST_POES))
    ] = None
    poes: Annotated[tuple[float, ...] | None, field(several(quantity(_POE), job.MOST_POES))] = None
    years: Annotated[float, field(quantity(job.YEARS))] = 50.0
    levels_g: Annotated[tuple[float, ...] | None, field(several(quantity(_LEVEL), job.MOST_LEVELS))] = None
    quantiles: Annotated[tuple[float, ...], field(several(quantity(job.QUANTILE), job.MOST_POES))] = ()
    branches: Flag = False
    contributions: Flag = False


class Method(Section):
    """``[method]``: how the hazard is summed. `truncation` is in standard deviations."""

    truncation: Annotated[float, field(_truncation)] = 3.0
    truncate: Annotated[
        str, field(choice(("both", "upper"), {"ambos": "both", "superior": "upper"}, words="choice.truncate"))
    ] = "both"
    sigma: Annotated[float | None, field(quantity(values.plain(0, 3)))] = None
    max_distance_km: Annotated[float, field(quantity(job.REACH))] = 500.0
    magnitude_step: Annotated[float, field(quantity(values.BIN_WIDTH))] = 0.1
    magnitude_at: Annotated[
        str,
        field(
            choice(
                ("centre", "upper"),
                {"center": "centre", "centro": "centre", "superior": "upper"},
                words="choice.bin",
            )
        ),
    ] = "centre"
    min_magnitude: Annotated[float | None, field(quantity(values.plain(0, 10)))] = None
    cell_km: Annotated[float | None, field(quantity(Measure(values.KM, (0.1, 1000), bare="km")))] = None
    split_site_cell: Flag = False
    point_ruptures: Flag = False


class Disaggregation(Section):
    """``[disaggregation]``: its periods in s, and its bins."""

    periods: Annotated[tuple[float, ...] | None, field(several(_period, job.MOST_PERIODS))] = None
    magnitude_step: Annotated[float, field(quantity(job.MAGNITUDE_STEP))] = 0.5
    distance_step_km: Annotated[float, field(quantity(job.DISTANCE_STEP))] = 20.0
    epsilon_bins: Annotated[int, field(whole_number(job.MOST_EPSILONS))] = 6


class Compare(Section):
    """``[compare]``: the code to set the hazard against. Once read, `ag` is in m/s²."""

    code: Annotated[str, field(text_like(shapes.Choice(job.COMPARED_CODES, "choice.edition")))]
    soil: Annotated[str | None, field(offered("soil"))] = None
    ag: Annotated[float | None, field(quantity(AG))] = None
    map: Annotated[str | None, field(zoning_map)] = None
    type: Annotated[str | None, field(read_type)] = None
    spectra: Annotated[
        tuple[job.Target, ...],
        field(several(lambda raw, context, _: job.read_target(raw, context.reader), job.MOST_POES)),
    ] = job.DEFAULT_TARGETS


class HazardJob(Section):
    """The whole file."""

    format: int
    name: Text = None
    sources: Annotated[list[SourceModel], _tables(SourceModel.short_key)]
    models: Annotated[list[Equation], _tables(Equation.short_key)]
    sites: Sites
    output: Output | None = None
    method: Method | None = None
    disaggregation: Disaggregation | None = None
    compare: Compare | None = None
