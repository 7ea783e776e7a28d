"""The keys of a scenario's file."""

from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator

from abalo.core import units
from abalo.core.notes import InputError
from abalo.core.quantities import Measure
from abalo.formats import shapes
from abalo.formats.fields import choice, field, flag, number, pairs, quantity, several, text, whole_number
from abalo.formats.shapes import like, shape_of
from abalo.formats.toml_files import Context, Section
from abalo.motion.random_vibration import PEAK_FACTORS
from abalo.simulation.finite_fault import MECHANISMS, MOST_CELLS
from abalo.simulation.regions import AMP_RULES, REGIONS
from abalo.subjects.equations.values import DIP, KM, plain
from abalo.subjects.records.request import MOST_RECORDS, read_seed

MAGNITUDE = plain(2, 9, (3, 8.2))
DISTANCE = Measure(KM, (0.1, 1500), (0.1, 1000), bare="km")
_STRESS = units.Dimension("stress", {"bar": 1.0, "mpa": 10.0}, ("bar", "MPa"))
_SPEED = units.Dimension("velocity", {"km/s": 1.0, "m/s": 1e-3}, ("km/s", "m/s"))
_DENSITY = units.Dimension("density", {"g/cm3": 1.0, "kg/m3": 1e-3}, ("g/cm3", "kg/m3"))
_FREQUENCY = quantity(Measure(units.FREQUENCY, (1e-4, 1000), bare="Hz"))
_HYPOCENTRES = 100
Maybe = float | None
Frequencies = Annotated[tuple[float, ...] | None, field(several(_FREQUENCY))]
Size = Annotated[Maybe, field(quantity(Measure(KM, (0.01, 1000), bare="km")))]
_read_cells = pairs(whole_number(MOST_CELLS), whole_number(MOST_CELLS), ("cell-along", "cell-down"))
_OFFSET = Measure(KM, (-1500, 1500), bare="km")
_read_sites = pairs(quantity(_OFFSET), quantity(_OFFSET), ("along-strike", "across-strike"))
read_base = choice(list(REGIONS), {"acores": "azores"}, words="choice.region")
read_mechanism = choice(
    list(MECHANISMS), {"transcorrente": "strike-slip", "inversa": "reverse"}, words="fault-mechanism"
)
read_peak_factor = choice((*PEAK_FACTORS, "BT15"), words="choice.peak-factor")


@like(shapes.Either([shapes.Whole(1, _HYPOCENTRES), shape_of(_read_cells)]))
def _hypocentres(raw: Any, context: Context, key: str) -> Any:
    """Return how many hypocentres to spread over the fault, or their cells."""
    if not isinstance(raw, list):
        return whole_number(_HYPOCENTRES)(raw)
    cells = _read_cells(raw, context, key)
    if len(cells) > _HYPOCENTRES:
        raise InputError("too-many-values", limit=_HYPOCENTRES)
    return cells


@like(shapes.Row(dict.fromkeys(("along-strike", "across-strike"), shapes.Quantity(_OFFSET))))
def _site(raw: Any, context: Context, key: str) -> Any:
    """Return the site's two coordinates from the fault, in km."""
    return _read_sites([raw], context, key)[0]


class Region(Section):
    """The table ``[region]``: a named region in `base`, and the values that replace its own."""

    short_key: ClassVar[str] = "base"

    base: Annotated[str | None, field(read_base)] = None
    beta_km_s: Annotated[Maybe, field(quantity(Measure(_SPEED, (1, 6), (2, 4.5), bare="km/s")))] = None
    density_g_cm3: Annotated[Maybe, field(quantity(Measure(_DENSITY, (1.5, 4), bare="g/cm3")))] = None
    stress_bar: Annotated[Maybe, field(quantity(Measure(_STRESS, (0.1, 5000), (20, 1000), bare="bar")))] = (
        None
    )
    kappa_s: Annotated[Maybe, field(quantity(Measure(units.TIME, (0, 0.3), (0.002, 0.12), bare="s")))] = None
    spreading: Annotated[
        Any, field(pairs(number(0.01, 5000), number(-3, 1.5), ("from-distance", "exponent")))
    ] = None
    q0: Annotated[Maybe, field(number(5, 1e5))] = None
    q_exponent: Annotated[Maybe, field(number(-1, 2))] = None
    q_min: Annotated[Maybe, field(number(0, 1e5))] = None
    q_table: Annotated[Any, field(pairs(_FREQUENCY, number(1, 1e6), ("frequency", "quality")))] = None
    path_duration_knots: Annotated[
        Any, field(pairs(number(0, 5000), number(0, 500), ("distance", "duration")))
    ] = None
    path_duration_last_slope: Annotated[Maybe, field(number(0, 0.5))] = None
    amp_freq_hz: Frequencies = None
    amp: Annotated[tuple[float, ...] | None, field(several(number(0.01, 50)))] = None
    amp_interpolation: Annotated[
        str | None,
        field(
            choice(
                AMP_RULES,
                {"linear in ln f": "ln-f", "ln amp linear in ln f": "ln-ln", "linear in f": "linear"},
                words="choice.interpolation",
            )
        ),
    ] = None
    fmax_hz: Annotated[Maybe, field(_FREQUENCY)] = None
    low_cut_hz: Annotated[Maybe, field(_FREQUENCY)] = None
    low_cut_order: Annotated[int | None, field(whole_number(16))] = None
    radiation: Annotated[Maybe, field(number(0.1, 1))] = None
    free_surface: Annotated[Maybe, field(number(1, 2))] = None
    partition: Annotated[Maybe, field(number(0.1, 1))] = None
    corner_constant: Annotated[Maybe, field(number(1e6, 1e7))] = None


SELDOM_NEEDED = (
    *(f"region.{key}" for key in Region.model_fields if key not in ("base", "stress_bar", "kappa_s")),
    "fault.subfault_km",
    "fault.pulsing_percent",
    "fault.rupture_speed",
    "fault.reference_stress_bar",
    "fault.hypocentres",
    "fault.site_km",
)
"""Patterns of the keys of the two tables that a form folds away."""
NamedRegion = Annotated[Region, BeforeValidator(lambda raw: {"base": raw} if isinstance(raw, str) else raw)]


class Fault(Section):
    """The table ``[fault]``, which makes the source finite."""

    mechanism: Annotated[str, field(read_mechanism)] = "any"
    dip: Annotated[float, field(quantity(DIP))] = 90.0
    top_km: Annotated[float, field(quantity(Measure(KM, (0, 100), bare="km")))] = 1.0
    subfault_km: Annotated[float, field(quantity(Measure(KM, (0.05, 50), bare="km")))] = 2.0
    pulsing_percent: Annotated[float, field(number(1, 100))] = 50.0
    rupture_speed: Annotated[float, field(number(0.3, 1))] = 0.8
    reference_stress_bar: Annotated[float, field(quantity(Measure(_STRESS, (0.1, 5000), bare="bar")))] = 70.0
    length_km: Size = None
    width_km: Size = None
    hypocentres: Annotated[Any, field(_hypocentres)] = 10
    site_km: Annotated[tuple[float, float] | None, field(_site)] = None


class Scenario(Section):
    """The whole file."""

    format: int = 1
    name: Annotated[str | None, field(text)] = None
    region: NamedRegion
    magnitude: Annotated[float, field(quantity(MAGNITUDE))]
    distance_km: Annotated[Maybe, field(quantity(DISTANCE))] = None
    saturate: Annotated[bool, field(flag)] = False
    fault: Fault | None = None
    peak_factor: Annotated[str, field(read_peak_factor)] = "BJ84"
    duration_coefficients: Annotated[tuple[float, ...], field(several(number(-100, 100)))] = ()
    records: Annotated[int, field(whole_number(MOST_RECORDS, 0))] = 0
    dt_s: Annotated[float, field(quantity(Measure(units.TIME, (0.001, 0.02), bare="s")))] = 0.005
    seed: Annotated[int, field(read_seed)] = 1
