"""The keys of a profile's file, in TOML or JSON."""

import math
from typing import Annotated, Any

from pydantic import Field

from abalo.core import units
from abalo.core.quantities import Measure
from abalo.formats.fields import (
    FileKind,
    Flag,
    Text,
    choice,
    field,
    file_of,
    number,
    quantity,
    several,
    text_like,
    whole_number,
)
from abalo.formats.shapes import like, shape_of
from abalo.formats.toml_files import Context, Section
from abalo.motion.random_vibration import PEAK_FACTORS
from abalo.soil.correlations import CORRELATIONS
from abalo.soil.random_columns import TORO
from abalo.soil.waves import MODULI
from abalo.subjects.records.channel import STEP
from abalo.subjects.records.request import read_seed
from abalo.subjects.records.source import read_record_unit
from abalo.subjects.soil.table_files import (
    CURVE_MEASURES,
    LAYER_MEASURES,
    MOST_STRATA,
    WATER_TABLE,
    is_non_plastic,
)

DURATION = Measure(units.TIME, (0.1, 600), (0.5, 200), bare="s")
SCALE = Measure(units.NUMBER, (1e-6, 1e4), (0.01, 20), bare="")
STRAIN_RATIO = Measure(units.FRACTION, (0.1, 1), bare="")
VARIATIONS = ("strata", *TORO)
MOST_COLUMNS = 10_000
motion_file = file_of(FileKind.SPECTRUM, FileKind.RECORD, FileKind.FOURIER, FileKind.SCENARIO)
read_variation = choice(VARIATIONS, {"estratos": "strata"}, words="choice.variation")


def _of_layer(key: str) -> Any:
    read_quantity = quantity(LAYER_MEASURES[key])

    @like(shape_of(read_quantity))
    def read(raw: Any, context: Context, name: str) -> Any:
        if key == "plasticity_index" and is_non_plastic(raw):
            return 0.0
        return read_quantity(raw, context, name)

    return field(read)


def _of_curve(key: str) -> Any:
    return field(several(quantity(CURVE_MEASURES[key])))


Index = Annotated[float | None, _of_layer("plasticity_index")]
Sigma = Annotated[float | None, _of_layer("vs_sigma")]


class Weighed(Section):
    """What gives ground its mass: a density or a unit weight."""

    density_kg_m3: Annotated[float | None, _of_layer("density_kg_m3")] = None
    unit_weight_kn_m3: Annotated[float | None, _of_layer("unit_weight_kn_m3")] = None


class Halfspace(Weighed):
    """The table ``[halfspace]``: the rock under the layers."""

    vs_m_s: Annotated[float, _of_layer("vs_m_s")]
    damping: Annotated[float, _of_layer("damping")]
    name: Text = None


class Layer(Weighed):
    """One of ``[[layers]]``, from the top down."""

    thickness_m: Annotated[float, _of_layer("thickness_m")]
    vs_m_s: Annotated[float, _of_layer("vs_m_s")]
    name: Text = None
    damping: Annotated[float | None, _of_layer("damping")] = None
    curve: Text = None
    plasticity_index: Index = None
    ocr: Annotated[float | None, _of_layer("ocr")] = None
    thickness_sigma: Sigma = None
    vs_sigma: Sigma = None


class Log(Weighed):
    """The table ``[log]``: a borehole that gives the layers, and what its log does not say."""

    file: Annotated[str, field(file_of(FileKind.LOG))]
    hole: Text = None
    correlation: Annotated[str | None, field(choice(list(CORRELATIONS), words="choice.spt"))] = None
    plasticity_index: Annotated[float, _of_layer("plasticity_index")]
    clay_plasticity_index: Index = None
    vs_sigma: Sigma = None


class Darendeli(Section):
    """The parameters of Darendeli's (2001) curves."""

    plasticity_index: Annotated[float, _of_layer("plasticity_index")]
    ocr: Annotated[float, _of_layer("ocr")] = 1.0
    mean_effective_stress_kpa: Annotated[
        float | None, field(quantity(Measure(units.STRESS, (100, 1e8), bare="kPa")))
    ] = None
    freq_hz: Annotated[float, field(quantity(Measure(units.FREQUENCY, (0.05, 100), bare="Hz")))] = 1.0
    cycles: Annotated[float, field(number(1, 1000))] = 10.0


class Curve(Section):
    """One of ``[curves]``: lists of points, a file of them, or Darendeli's parameters."""

    strain: Annotated[tuple[float, ...], _of_curve("strain")] = ()
    g_over_gmax: Annotated[tuple[float, ...], _of_curve("g_over_gmax")] = ()
    damping_strain: Annotated[tuple[float, ...], _of_curve("strain")] = ()
    damping: Annotated[tuple[float, ...], _of_curve("damping")] = ()
    file: Annotated[str | None, field(file_of(FileKind.TABLE))] = None
    darendeli: Darendeli | None = None


class Motion(Section):
    """The table ``[motion]``: the motion of the rock's outcrop."""

    file: Annotated[str, field(motion_file)]
    duration_s: Annotated[float | None, field(quantity(DURATION))] = None
    dt_s: Annotated[float | None, field(quantity(STEP))] = None
    unit: Annotated[str | None, field(text_like(shape_of(read_record_unit)))] = None
    channel: Text = None
    scale: Annotated[float | None, field(quantity(SCALE))] = None
    extend: Flag = False


class Method(Section):
    """The table ``[method]``."""

    linear: Flag = False
    strain_ratio: Annotated[float, field(quantity(STRAIN_RATIO))] = 0.65
    peak_factor: Annotated[str | None, field(choice(PEAK_FACTORS, words="choice.peak-factor"))] = None
    split: Flag = True
    split_hz: Annotated[float, field(quantity(Measure(units.FREQUENCY, (1, 200), bare="Hz")))] = 50.0
    tolerance: Annotated[
        float | None, field(quantity(Measure(units.FRACTION, (1e-10, 0.05), (1e-10, 0.01), bare="")))
    ] = None
    max_passes: Annotated[int, field(whole_number(2000))] = 200
    complex_modulus: Annotated[str, field(choice(list(MODULI), words="choice.modulus"))] = "unit"


class Random(Section):
    """The table ``[random]``: how the random columns vary."""

    model: Annotated[str, field(read_variation)]
    columns: Annotated[int, field(whole_number(MOST_COLUMNS, 0))] = 0
    seed: Annotated[int, field(read_seed)] = 1
    fractiles: Annotated[tuple[float, ...], field(several(number(0.001, 0.999), 10))] = (0.16, 0.84)
    curves: Flag = False
    clip: Annotated[float, field(number(0.5, 10))] = math.inf
    layering: Flag = True
    vs_sigma: Sigma = None
    correlation: Annotated[float, field(number(-1, 1))] = 0.0


class ProfileFile(Section):
    """The whole file."""

    format: int = 1
    name: Text = None
    illustration: Flag = False
    layers: Annotated[list[Layer], Field(max_length=MOST_STRATA)] = []
    table: Annotated[str | None, field(file_of(FileKind.TABLE))] = None
    log: Log | None = None
    halfspace: Halfspace | None = None
    curves: dict[str, Curve] = {}
    water_table_m: Annotated[float | None, field(quantity(WATER_TABLE))] = None
    k0: Annotated[float, field(number(0.1, 3))] = 0.5
    motion: Motion | None = None
    method: Method | None = None
    random: Random | None = None
