"""From a scenario's file and flags to an earthquake that can be simulated."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from abalo.core.faults import each_fault
from abalo.core.language import Word
from abalo.core.notes import InputError, Notes, Where, within
from abalo.core.text import fold
from abalo.formats.fields import rising
from abalo.formats.toml_files import check_format, context_of, read_toml, validate
from abalo.motion.random_vibration import PeakFactor
from abalo.simulation.finite_fault import FaultShape, FiniteFault
from abalo.simulation.point_source import PointSource
from abalo.simulation.regions import AZORES_FITTED, REGIONS, Region
from abalo.subjects.equations.values import same_length
from abalo.subjects.scenario import schema

Earthquake = PointSource | FiniteFault
# The name in `Region` of each key that a file spells differently.
_RENAMED = {
    "path_duration_knots": "path_duration",
    "path_duration_last_slope": "path_duration_slope",
    "amp_interpolation": "amp_rule",
}
# The flag that stands for each key whose name is not its own.
_FLAGS = {"distance_km": "distance", "region.base": "region", "fault.mechanism": "fault"}
# Boore and Thompson (2015) give the duration of an oscillator with seven coefficients.
_BT15_COEFFICIENTS = 7
# A stated fault whose area is this many times over or under that of its magnitude is doubted.
_ODD_AREA = 5.0


@dataclass(frozen=True)
class Scenario:
    """An earthquake that is ready to be simulated, and the file that it came from."""

    file: schema.Scenario
    source: Earthquake
    peak_factor: PeakFactor


def read_scenario(path: Path | None, flags: Mapping[str, Any], notes: Notes) -> Scenario:
    """Return the scenario of a file, of flags, or of both.

    `flags` are by the file's keys, and outrank them. The flag ``fault`` is a mechanism. A refusal of a flag's
    value names the flag, not the key.
    """
    data = {}
    if path is not None:
        data = read_toml(path)
        check_format(data, str(path))
    given = {key: value for key, value in flags.items() if value is not None}
    merged = _merged(data, given, Where(str(path)), notes)
    file_name = str(path or "")
    try:
        file = validate(schema.Scenario, merged, context_of(data, file_name, {}, notes))
        with within(Where(file_name)):
            return _scenario(file, notes)
    except InputError as error:
        faults = []
        for fault in each_fault(error):
            key = fault.where.key if fault.where else None
            if key and (path is None or key in _keys_set_by(given)):
                faults.append(fault.at(Where(key=_FLAGS.get(key, key))))
            else:
                faults.append(fault)
        raise InputError.of_all(faults) from None


def _keys_set_by(given: Mapping[str, Any]) -> set[str]:
    keys = set(given)
    if "fault" in given:
        # The rest of the table still comes from the file.
        keys.remove("fault")
        keys.add("fault.mechanism")
    if "region" in given:
        keys.add("region.base")
    return keys


def _merged(data: Mapping[str, Any], given: Mapping[str, Any], where: Where, notes: Notes) -> dict[str, Any]:
    """Return the file's keys with the flags among them.

    A flag replaces its own key. It also removes the keys that contradict it, with a warning.
    """
    merged = {**data, **given}
    fault = _copy_of_table(data, "fault")
    region = _copy_of_table(data, "region")

    def drop(flag: str, table: dict[str, Any], keys: Sequence[str]) -> None:
        dropped = []
        for key in keys:
            if table.pop(key, False) is not False:
                dropped.append(key)
        if dropped:
            notes.warn("keys-outranked", where, flag=flag, keys=dropped)

    if "region" in given:
        if "base" not in region:
            drop("--region", region, list(region))
        elif len(region) > 1 and fold(str(region["base"])) != fold(str(given["region"])):
            notes.warn("region-changed", where, keys=[key for key in region if key != "base"])
        merged["region"] = region | {"base": given["region"]}
    if "distance_km" in given and "site_km" in fault:
        drop("--distance", fault, ["site_km"])
        merged["fault"] = fault
    if "fault" in given:
        drop("--fault", merged, ["saturate"])
        merged["fault"] = fault | {"mechanism": given["fault"]}
    if "peak_factor" in given and fold(str(given["peak_factor"])) != "bt15":
        drop("--peak-factor", merged, ["duration_coefficients"])
    return merged


def _copy_of_table(data: Mapping[str, Any], key: str) -> dict[str, Any]:
    table = data.get(key)
    return dict(table) if isinstance(table, dict) else {}


def _scenario(file: schema.Scenario, notes: Notes) -> Scenario:
    coefficients_needed = _BT15_COEFFICIENTS if file.peak_factor == "BT15" else 0
    if len(file.duration_coefficients) != coefficients_needed:
        raise InputError("bt15-coefficients", Where(key="peak_factor"))
    with within(Where(key="region")):
        region = region_of(file.region)
    has_distance = file.distance_km is not None
    has_site = file.fault is not None and file.fault.site_km is not None
    if has_distance == has_site:
        raise InputError("one-distance", Where(key="distance_km"))
    with within(Where(key="fault" if file.fault else None)):
        source = earthquake(
            region,
            magnitude=file.magnitude,
            distance_km=file.distance_km,
            fault=file.fault,
            saturates=file.saturate,
            seed=file.seed,
            nyquist_hz=0.5 / file.dt_s,
        )
    distance_km = source.distance_km if isinstance(source, PointSource) else source.rupture_distance_km
    note_use(file.region, file.fault, [source], [distance_km], file.peak_factor, notes)
    return Scenario(file, source, PeakFactor(file.peak_factor, file.duration_coefficients))


def region_of(asked: schema.Region) -> Region:
    """Return a named region with the user's changes, or a region that is wholly the user's."""
    values = {}
    for key, value in asked:
        if value is not None and key != "base":
            values[_RENAMED.get(key, key)] = value
    if "amp" in values or "amp_freq_hz" in values:
        frequencies_hz = values.pop("amp_freq_hz", ())
        amplifications = values.get("amp", ())
        with within(Where(key="amp")):
            same_length(frequencies_hz, amplifications)
        values["amp"] = tuple(zip(frequencies_hz, amplifications, strict=True))
    _check_tables(values)
    if asked.base:
        return replace(REGIONS[asked.base], **values)

    needed = [field.name for field in fields(Region) if field.default is MISSING]
    if "q_table" not in values:
        needed += ["q0", "q_exponent"]
    key_in_file = {name: key for key, name in _RENAMED.items()}
    for name in needed:
        if name not in values:
            raise InputError("missing-key", name=key_in_file.get(name, name))
    return Region(**values)


def _check_tables(values: Mapping[str, Any]) -> None:
    """Refuse a region's tables of pairs if they are out of order, or if they make no physical sense."""
    for key in ("amp", "spreading", "q_table", "path_duration"):
        if key in values:
            with within(Where(key=key)):
                rising([first for first, _ in values[key]])
    if "spreading" in values:
        first_km, first_exponent = values["spreading"][0]
        _, last_exponent = values["spreading"][-1]
        if first_km != 1 or first_exponent >= 0:
            raise InputError("spreading-start", Where(key="spreading"))
        if last_exponent > 0:
            raise InputError("spreading-end", Where(key="spreading"))
    if "q_table" in values and (len(values["q_table"]) < 2 or "q0" in values or "q_exponent" in values):
        raise InputError("q-twice", Where(key="q_table"))


def earthquake(
    region: Region,
    *,
    magnitude: float,
    distance_km: float | None,
    fault: schema.Fault | None,
    saturates: bool,
    seed: int,
    nyquist_hz: float = FiniteFault.nyquist_hz,
) -> Earthquake:
    """Return a point source, or a finite fault if `fault` describes one.

    Args:
        magnitude: The moment magnitude.
        distance_km: To the hypocentre of a point, or to a fault. None if `fault` places the site itself.
        saturates: Whether a point source's motion levels off near it, as a fault's does.
        seed: Spreads the hypocentres over a fault.
        nyquist_hz: The highest frequency that the records will hold.
    """
    if fault is None:
        return PointSource(region, magnitude, distance_km or 0, saturates)
    if saturates:
        raise InputError("one-of", first="fault", second="saturate")
    shape = FaultShape(**{field.name: getattr(fault, field.name) for field in fields(FaultShape)})
    source = FiniteFault(region, magnitude, shape, nyquist_hz=nyquist_hz)
    hypocentres = fault.hypocentres
    if isinstance(hypocentres, int):
        generator = np.random.default_rng([seed, round(1000 * magnitude), 0])
        hypocentres = source.spread_hypocentres(hypocentres, generator)
    if np.any(np.max(hypocentres, axis=0) > source.counts):
        along, down = source.counts
        raise InputError("hypocentre-off-fault", along=along, down=down)
    site_km = fault.site_km or source.site_at(distance_km or 0)
    return replace(source, site_km=site_km, hypocentres=hypocentres)


def note_use(
    asked: schema.Region,
    fault: schema.Fault | None,
    sources: Sequence[Earthquake],
    distances_km: Sequence[float],
    peak_factor: str,
    notes: Notes,
) -> None:
    """Note where the earthquakes go beyond what their region or their kind of source is good for."""
    first = sources[0]
    if asked.base == "azores":
        notes.warn("azores-parameters")
        if not _is_as_azores_fit(sources, distances_km, peak_factor):
            notes.warn("azores-beyond-fit")
    for start_km, exponent in first.region.spreading:
        if exponent > 0:
            notes.info("spreading-rises", km=start_km)
            break
    if fault and isinstance(first, FiniteFault):
        _note_fault(fault, first, notes)
        return
    too_near_km = []
    for source, distance_km in zip(sources, distances_km, strict=True):
        if isinstance(source, PointSource) and _is_too_near(source, distance_km):
            too_near_km.append(distance_km)
    if too_near_km:
        notes.warn("point-too-near", km=max(too_near_km))


def _is_as_azores_fit(sources: Sequence[Earthquake], distances_km: Sequence[float], peak_factor: str) -> bool:
    """Return whether the earthquakes are of the kind on which the Azores' parameters were fitted."""
    if isinstance(sources[0], FiniteFault) or peak_factor != PeakFactor.name:
        return False
    magnitudes = [source.magnitude for source in sources]
    for (low, high), values in zip(AZORES_FITTED, (magnitudes, distances_km), strict=True):
        if min(values) < low - 1e-9 or max(values) > high + 1e-9:
            return False
    return True


def _is_too_near(source: PointSource, distance_km: float) -> bool:
    """Return whether the site is so near that the fault's size matters, and a point overstates the motion."""
    if source.saturates:
        return False
    length_km, _ = FiniteFault(source.region, source.magnitude, FaultShape()).size_km
    return distance_km < max(length_km, source.saturation_km)


def _note_fault(asked: schema.Fault, source: FiniteFault, notes: Notes) -> None:
    notes.info("finite-shortcut")
    if asked.mechanism in ("reverse", "normal") and "dip" not in asked.model_fields_set:
        notes.info("dip-assumed", mechanism=Word(f"fault-mechanism.{asked.mechanism}"), dip=asked.dip)
    usual = replace(source, shape=replace(source.shape, length_km=None, width_km=None))
    area_ratio = np.prod(source.size_km) / np.prod(usual.size_km)
    if not 1 / _ODD_AREA <= area_ratio <= _ODD_AREA:
        length_km, width_km = usual.size_km
        notes.doubt("fault-size-odd", magnitude=source.magnitude, length_km=length_km, width_km=width_km)
