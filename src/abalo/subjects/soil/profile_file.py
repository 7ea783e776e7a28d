"""From a profile's file, in TOML, in JSON or as a table, to a profile."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes, Where, within
from abalo.core.text import fold, shorten
from abalo.core.units import G
from abalo.formats.choices import choose
from abalo.formats.fields import rising
from abalo.formats.files import relative_path
from abalo.formats.json_files import read_json
from abalo.formats.toml_files import check_format, context_of, read_section, validate
from abalo.motion.random_vibration import PeakFactor
from abalo.soil.correlations import CORRELATIONS, COUNTS, velocity_m_s
from abalo.soil.curves import Darendeli, Linear, Soil, Tabulated
from abalo.soil.materials import is_clay, special_ground
from abalo.soil.profiles import Profile, Rock, Stratum
from abalo.soil.random_columns import TORO, Variation
from abalo.soil.response import Method
from abalo.subjects.equations.values import same_length
from abalo.subjects.soil import schema
from abalo.subjects.soil.cautions import note_curves
from abalo.subjects.soil.table_files import MOST_STRATA, read_curves, read_layers

Values = Mapping[str, Any]
"""What is stated of one layer, by the keys of a profile's file."""
Stated = tuple[dict[str, Any], Where]
"""A layer's values, and the place that states them."""
# A curve of one of these names only says what its key already does.
_KEY_OF_CURVE = {"darendeli": "plasticity_index", "linear": "damping"}
# A log that ends in softer ground than this has not met refusal: each correlation gives more for 50 blows.
_STIFF_END_M_S = 270


@dataclass(frozen=True)
class ReadProfile:
    """A profile, and the file that it came from.

    Attributes:
        inputs: Every file that was read for it.
        periods_s: The periods at which the file asks for the spectra, if it does.
        lacks_water: Whether the water table matters and was not given, so that it was put at the surface.
    """

    profile: Profile
    file: schema.ProfileFile
    path: Path
    inputs: tuple[Path, ...]
    periods_s: tuple[float, ...] | None = None
    lacks_water: bool = False

    def where(self, key: str) -> Where:
        """Return the place of a key in the file, for a message."""
        return Where(str(self.path), key)


def read_profile(path: Path, notes: Notes, water_table_m: float | None = None) -> ReadProfile:
    """Return the profile of a file. A `water_table_m` outranks the file's own."""
    inputs = [path]
    periods_s = None
    suffix = path.suffix.lower()
    if suffix == ".json":
        data, periods_s = _json(path, inputs, notes)
        file = validate(schema.ProfileFile, data, context_of({}, str(inputs[-1]), {}, notes))
    elif suffix == ".toml":
        file = read_section(path, schema.ProfileFile, notes)
    else:
        file = schema.ProfileFile.model_construct(table=path.name)
    if file.illustration:
        notes.warn("profiles-illustrative")
    profile = _profile(file, path, inputs, notes)
    if water_table_m is not None:
        profile = replace(profile, water_table_m=water_table_m)
    lacks_water = math.isinf(profile.water_table_m) and any(
        isinstance(stratum.soil, Darendeli) and not stratum.soil.stress_kpa for stratum in profile.strata
    )
    if lacks_water:
        notes.doubt("no-water-table", Where(str(path)))
        profile = replace(profile, water_table_m=0.0)
    return ReadProfile(profile, file, path, tuple(inputs), periods_s, lacks_water)


def _json(path: Path, inputs: list[Path], notes: Notes) -> tuple[Any, tuple[float, ...] | None]:
    """Return the keys of a JSON file, and the periods that it asks for.

    The file is a profile, or a whole case whose ``input`` names its profile, its motion and its method.
    """
    data = read_json(path, notes=notes, code="bad-model-json")
    if not isinstance(data, dict):
        return data, None
    case = data.get("input")
    if isinstance(case, dict):
        return _keys_of_case(case, path, inputs, notes), _periods_of_case(case, path, notes)
    if "format" in data:
        check_format(data, str(path))
    return data, None


def _keys_of_case(case: Values, path: Path, inputs: list[Path], notes: Notes) -> dict[str, Any]:
    """Return a case as the keys of a profile's file. Its layers are not split."""
    profile = case.get("profile")
    if isinstance(case.get("profile_file"), str):
        profile_path = _named_file(case["profile_file"], path, inputs)
        profile = read_json(profile_path, notes=notes, code="bad-model-json")
    if not isinstance(profile, dict):
        raise InputError("missing-key", Where(str(path), "input"), name="profile")
    if case.get("oscillator_damping", 0.05) != 0.05:
        where = Where(str(path), "oscillator_damping")
        raise InputError("unknown-choice", where, value=shorten(case["oscillator_damping"]), choices=["0.05"])
    keys = dict(profile)
    keys["method"] = {"split": False, **_picked(case, ("strain_ratio", "complex_modulus", "peak_factor"))}
    motion_file = case.get("fas_file") or case.get("record_file")
    if motion_file:
        keys["motion"] = {"file": motion_file, **_picked(case, ("duration_s", "dt_s", "scale"))}
    return keys


def _picked(values: Values, keys: Sequence[str]) -> dict[str, Any]:
    return {key: values[key] for key in keys if key in values}


def _periods_of_case(case: Values, path: Path, notes: Notes) -> tuple[float, ...] | None:
    frequencies_hz = case.get("oscillator_freq_hz")
    if not frequencies_hz:
        return None
    is_usable = (
        isinstance(frequencies_hz, list)
        and len(frequencies_hz) < 1000
        and all(type(value) in (int, float) and 1e-3 <= value <= 1e4 for value in frequencies_hz)
    )
    if not is_usable:
        notes.warn("frequencies-unused", Where(str(path), "oscillator_freq_hz"))
        return None
    return tuple(1 / frequency_hz for frequency_hz in frequencies_hz)


def _named_file(name: str, path: Path, inputs: list[Path]) -> Path:
    """Return the path of a file that the one at `path` names, and add it to `inputs`."""
    named = relative_path(path.parent, name)
    inputs.append(named)
    return named


class _Ground(NamedTuple):
    """The layers from the top down, the rock under them and the water table, as far as they are stated."""

    layers: list[Stated]
    rock: Stated | None
    water_table_m: float | None


def _profile(file: schema.ProfileFile, path: Path, inputs: list[Path], notes: Notes) -> Profile:
    if [bool(file.layers), bool(file.table), bool(file.log)].count(True) != 1:
        raise InputError("give-one", Where(str(path)), choices=["layers", "table", "log"])
    curves = _curves(file, path, inputs, notes)
    ground = _ground(file, path, inputs, notes)
    if ground.rock is None or not ground.layers:
        raise InputError("no-rock", Where(str(path)))
    if len(ground.layers) > MOST_STRATA:
        raise InputError("too-many-values", Where(str(path), "layers"), limit=MOST_STRATA)
    faults = Faults()
    strata = []
    for values, where in ground.layers:
        with faults.caught():
            strata.append(_stratum(values, where, curves, notes))
    rock_values, rock_where = ground.rock
    with faults.caught(), within(rock_where):
        rock = Rock(
            vs_m_s=_required(rock_values, "vs_m_s"),
            density_kg_m3=_density(rock_values),
            damping=_required(rock_values, "damping"),
        )
    faults.refuse()
    if rock.vs_m_s < strata[-1].vs_m_s:
        notes.warn("rock-softer", rock_where, rock_m_s=rock.vs_m_s, soil_m_s=strata[-1].vs_m_s)
    water_table_m = math.inf if ground.water_table_m is None else ground.water_table_m
    return Profile(tuple(strata), rock, water_table_m=water_table_m, k0=file.k0)


def _curves(file: schema.ProfileFile, path: Path, inputs: list[Path], notes: Notes) -> dict[str, Soil]:
    if len(file.curves) > MOST_STRATA:
        raise InputError("too-many-values", Where(str(path), "curves"), limit=MOST_STRATA)
    curves = {}
    for name, curve in file.curves.items():
        where = Where(str(path), f"curves.{shorten(name)}")
        with within(where):
            if curve.file:
                curve = curve.model_copy(update=read_curves(_named_file(curve.file, path, inputs), notes))
            curves[name] = _curve(curve, where, notes)
    return curves


def _ground(file: schema.ProfileFile, path: Path, inputs: list[Path], notes: Notes) -> _Ground:
    """Return the layers from whichever of a borehole log, a table and the file's own list gives them."""
    rock = None
    if file.halfspace:
        rock = (_stated(file.halfspace), Where(str(path), "halfspace"))
    if file.log:
        with within(Where(str(path), "log")):
            layers = _logged(file.log, _named_file(file.log.file, path, inputs), notes)
        return _Ground(layers, rock, file.water_table_m)
    if not file.table:
        layers = []
        for number, layer in enumerate(file.layers, 1):
            layers.append((_stated(layer), Where(str(path), f"layers[{number}]")))
        return _Ground(layers, rock, file.water_table_m)

    table = read_layers(_named_file(file.table, path, inputs), notes)
    water_table_m = file.water_table_m
    if water_table_m is None:
        water_table_m = table.water_table_m
    elif table.water_table_m not in (None, water_table_m):
        where = Where(str(path), "water_table_m")
        raise InputError("two-water-tables", where, first_m=water_table_m, second_m=table.water_table_m)
    last_values, last_where = table.rows[-1]
    if "thickness_m" in last_values:
        return _Ground(table.rows, rock, water_table_m)
    # A last row with no thickness is the rock.
    if rock is not None:
        raise InputError("one-of", last_where, first="halfspace", second=Path(file.table).name)
    return _Ground(table.rows[:-1], table.rows[-1], water_table_m)


def _stated(section: schema.Weighed) -> dict[str, Any]:
    return {key: value for key, value in section if value is not None}


def _required(values: Values, key: str) -> float:
    if key not in values:
        raise InputError("layer-lacks", name=key)
    return float(values[key])


def _density(values: Values) -> float:
    if ("density_kg_m3" in values) == ("unit_weight_kn_m3" in values):
        raise InputError("give-one", choices=["density_kg_m3", "unit_weight_kn_m3"])
    return float(values.get("density_kg_m3") or values["unit_weight_kn_m3"] / G)


def _stratum(values: Values, where: Where, curves: Mapping[str, Soil], notes: Notes) -> Stratum:
    with within(where):
        if 0 < values.get("plasticity_index", 0) < 1:
            notes.doubt("index-as-fraction", where, value=values["plasticity_index"])
        return Stratum(
            thickness_m=_required(values, "thickness_m"),
            vs_m_s=_required(values, "vs_m_s"),
            density_kg_m3=_density(values),
            soil=_soil(values, curves),
            name=values.get("name", ""),
            thickness_sigma=values.get("thickness_sigma", 0.0),
            vs_sigma=values.get("vs_sigma", 0.0),
        )


def _soil(values: Values, curves: Mapping[str, Soil]) -> Soil:
    """Return a layer's curves. It states a damping, or the name of a curve, or a plasticity index."""
    stated = [key for key in ("damping", "curve", "plasticity_index") if key in values]
    curve_name = fold(values.get("curve", ""))
    if curve_name in _KEY_OF_CURVE and curve_name not in map(fold, curves):
        _required(values, _KEY_OF_CURVE[curve_name])
        stated.remove("curve")
    if len(stated) != 1:
        raise InputError("layer-soil")
    if stated == ["plasticity_index"]:
        return Darendeli(values["plasticity_index"], ocr=values.get("ocr", 1.0))
    if stated == ["damping"]:
        return Linear(values["damping"])
    if "ocr" in values:
        raise InputError("one-of", first="curve", second="ocr")
    name = values["curve"]
    if name not in curves:
        name = choose(name, list(curves or _KEY_OF_CURVE), Where(key="curve"))
    return curves[name]


def _curve(curve: schema.Curve, where: Where, notes: Notes) -> Soil:
    """Return one of the file's curves. A table outranks the parameters that it was made from."""
    darendeli = curve.darendeli
    has_table = curve.strain or curve.g_over_gmax or curve.damping
    if darendeli and not has_table:
        # The reader gives SI, whatever the key's name says.
        stress_pa = darendeli.mean_effective_stress_kpa
        stress_kpa = None if stress_pa is None else stress_pa / 1000
        return Darendeli(
            darendeli.plasticity_index, darendeli.ocr, stress_kpa, darendeli.freq_hz, darendeli.cycles
        )
    table = Tabulated(
        strain=curve.strain,
        g_over_gmax=curve.g_over_gmax,
        damping_strain=curve.damping_strain or curve.strain,
        damping=curve.damping,
    )
    for key, strain, values in (
        ("g_over_gmax", table.strain, table.g_over_gmax),
        ("damping", table.damping_strain, table.damping),
    ):
        with within(Where(key=key)):
            same_length(strain, values)
        with within(Where(key="strain")):
            rising(strain)
    note_curves(table, where, notes)
    return table


def _logged(asked: schema.Log, path: Path, notes: Notes) -> list[Stated]:
    """Return the layers of a borehole log. A measured velocity outranks the correlation with the blow count."""
    from abalo.subjects.logs.files import read_logs

    logs = {log.name: log for log in read_logs(path, notes)}
    names = list(logs)
    if len(names) > 1 and asked.hole is None:
        raise InputError("several-holes", choices=names[:20])
    log = logs[choose(asked.hole or names[0], names, Where(key="hole"))]
    shared = _stated(asked)
    del shared["file"]
    # A missing density is refused here, where its key belongs, and not at the first layer.
    _density(shared)

    layers = []
    counts = []
    for layer in log.layers:
        vs_m_s = layer.vs_m_s
        if vs_m_s is None:
            if asked.correlation is None:
                raise InputError("correlation-needed", choices=list(CORRELATIONS))
            counts.append(layer.n_spt or 0)
            vs_m_s = velocity_m_s(counts[-1], CORRELATIONS[asked.correlation])
        values = shared | {
            "thickness_m": layer.thickness_m,
            "vs_m_s": vs_m_s,
            "name": shorten(layer.material),
        }
        if is_clay(layer.material) and asked.clay_plasticity_index is not None:
            values["plasticity_index"] = asked.clay_plasticity_index
        if special_ground(layer.material):
            notes.doubt("special-soil", Where(str(path)), material=shorten(layer.material))
        layers.append((values, layer.where or Where(str(path))))
    if counts and asked.correlation:
        _note_correlation(asked.correlation, counts, notes)
    last_values, _ = layers[-1]
    last_m_s = _required(last_values, "vs_m_s")
    if last_m_s < _STIFF_END_M_S:
        notes.doubt("log-ends-in-soil", depth_m=log.depth_m, vs_m_s=last_m_s)
    notes.warn("rock-under-log", depth_m=log.depth_m)
    return layers


def _note_correlation(name: str, counts: Sequence[float], notes: Notes) -> None:
    a, b = CORRELATIONS[name]
    notes.warn("vs-from-spt", name=name, a=a, b=b)
    low, high = COUNTS
    held = [count for count in counts if not low <= count <= high]
    if held:
        notes.warn("counts-held", count=len(held), low=low, high=high)


def method_of(section: schema.Method | None, tolerance: float = Method.tolerance) -> Method:
    """Return the method that a table ``[method]`` describes. `tolerance` serves if it states none."""
    asked = section or schema.Method.model_construct()
    return Method(
        is_linear=asked.linear,
        strain_ratio=asked.strain_ratio,
        tolerance=asked.tolerance or tolerance,
        most_passes=asked.max_passes,
        complex_modulus=asked.complex_modulus,
        split_hz=asked.split_hz if asked.split else None,
        peak_factor=PeakFactor(asked.peak_factor or PeakFactor.name),
    )


def foreign_keys(asked: schema.Random, model: str) -> list[str]:
    """Return the keys stated in ``[random]`` that a model of variation has no use for."""
    if model in TORO:
        idle = {"correlation"}
    elif asked.layering:
        idle = {"vs_sigma", "layering"}
    else:
        idle = {"vs_sigma"}
    return sorted(asked.model_fields_set & idle)


def variation_of(read: ReadProfile, asked: schema.Random, notes: Notes) -> Variation:
    """Return how the random columns vary. A key of the other model is refused, as it would do nothing."""
    toro = TORO.get(asked.model)
    where = read.where("random")
    idle_keys = foreign_keys(asked, asked.model)
    if idle_keys:
        raise InputError("key-of-other-model", read.where(f"random.{idle_keys[0]}"), model=asked.model)
    has_sigmas = any(stratum.vs_sigma or stratum.thickness_sigma for stratum in read.profile.strata)
    if not (toro or has_sigmas or asked.curves):
        raise InputError("nothing-random", where, choices=list(TORO))
    if toro and has_sigmas:
        notes.warn("sigmas-unused", where)
    if toro:
        notes.info("toro-unconfirmed")
    if asked.curves:
        notes.info("curve-scatter")
    if toro and asked.vs_sigma is not None:
        toro = replace(toro, sigma=asked.vs_sigma)
    return Variation(
        toro=toro,
        layering=asked.layering,
        correlation=asked.correlation,
        clip=asked.clip,
        curves=asked.curves,
    )
