"""`abalo gmpe`: the motion that prediction equations give for one earthquake."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path

from abalo.catalogue.magnitudes import MBLG, MW, RELATIONS, is_body_wave, is_same_scale, usual_relation
from abalo.commands.gmpe.residuals import residuals
from abalo.commands.gmpe.result import Prediction
from abalo.core.notes import InputError, Notes, Where, placed
from abalo.core.quantities import Measure, QuantityReader
from abalo.core.text import shorten
from abalo.formats.files import PathLike, one_or_many
from abalo.gmpe.cautions import note_ground, note_magnitudes, note_model, note_motion, note_scenario
from abalo.gmpe.model import PGA, Model, Scenario
from abalo.gmpe.published import is_for_stable_crust, published
from abalo.gmpe.spectra import Predicted, predicted
from abalo.subjects.equations import values
from abalo.subjects.equations.files import find_model, on_ground
from abalo.subjects.spectra.periods import read_periods

DISTANCE = Measure(values.KM, (0, 3000), (0, 1000), bare="km")
MOST_MODELS = 10


def predict_motion(
    models: PathLike | Sequence[PathLike],
    *,
    magnitude: float | str,
    distance: float | str,
    ground: str | Sequence[str] | None = None,
    vs30: float | str | None = None,
    depth: float | str | None = None,
    rake: float | str | None = None,
    scale: str | None = None,
    periods: Sequence[float | str] | None = None,
    records: PathLike | Sequence[PathLike] = (),
    dt: float | str | None = None,
    unit: str | None = None,
    channel: str | int | None = None,
    stations: PathLike | None = None,
    baseline: str | None = None,
    highpass: float | str | None = None,
    lowpass: float | str | None = None,
) -> Prediction:
    """Return the median spectrum and the sigma that one or more prediction equations give.

    Args:
        models: Each is a published model's name, or a file of coefficients.
        magnitude: The earthquake's magnitude.
        distance: In km, in the first model's own measure. The others get theirs as from a point at `depth`.
        ground: The ground type, or several, for a model that has them.
        vs30: The mean shear-wave velocity of the top 30 m, in m/s.
        depth: The hypocentre's depth, in km.
        rake: The rake of the slip, in degrees.
        scale: The magnitude's scale. mb and mR are converted to Mw. Any other that a model does not take is
            refused.
        periods: The periods at which the spectrum is listed, in s.
        records: Files of accelerograms, which are set against each model.
        dt: The records' time step in s, if their files do not give it.
        unit: The unit of the records' values, such as ``"g"``, if their files do not give it.
        channel: The one channel of the records to read, by name or number.
        stations: A file of the instruments' responses, for records in counts.
        baseline: The polynomial to remove from the records: ``"mean"``, ``"linear"``, ``"quadratic"`` or
            ``"cubic"``.
        highpass: The corner of a high-pass filter on the records, in Hz.
        lowpass: The corner of a low-pass filter on the records, in Hz.

    >>> prediction = predict_motion("malfeito-azores", magnitude=6.1, distance=113, ground="VI")
    >>> round(980.665 * float(prediction.spectrum.sa_g(0.2)), 3)
    52.114
    """
    notes = Notes()
    reader = QuantityReader(notes=notes)
    inputs: list[Path] = []
    chosen = _models(models, ground, inputs, notes)
    # By the fields of `Scenario`.
    stated = {}
    for field, key, raw, measure in (
        ("magnitude", "magnitude", magnitude, values.MAGNITUDE),
        ("distance_km", "distance", distance, DISTANCE),
        ("depth_km", "depth", depth, values.DEPTH),
        ("rake", "rake", rake, values.RAKE),
        ("vs30_m_s", "vs30", vs30, values.VS30),
    ):
        if raw is not None:
            stated[field] = reader.read(raw, measure, None, Where(key=key))
    period_s = None
    if periods is not None:
        period_s = read_periods(periods, reader, Where(key="periods"))

    predictions = []
    for model in chosen:
        scenario = _scenario(model, chosen[0], stated, notes)
        scenario = replace(scenario, magnitude=_on_its_scale(model, scenario.magnitude, scale, notes))
        note_model(model, [PGA], notes)
        note_scenario(model, scenario, notes)
        note_magnitudes(model, scenario.magnitude, scenario.magnitude, notes)
        note_ground(model, [] if vs30 is None else [scenario.vs30_m_s], notes)
        with placed("periods"):
            prediction = predicted(model, scenario, period_s)
        note_motion([PGA], [prediction.pga_g], notes)
        predictions.append(prediction)

    compared = []
    if records:
        from abalo.subjects.records.request import Reading, horizontal

        reading = Reading(
            dt=dt,
            unit=unit,
            channel=channel,
            stations=stations,
            baseline=baseline,
            highpass=highpass,
            lowpass=lowpass,
        )
        recordings = reading.read(records, notes)
        for recording in recordings:
            inputs += recording.inputs
        for recording in horizontal(recordings, notes):
            compared.append(residuals(recording, predictions))
        notes.info("single-components")
    elif any(option is not None for option in (dt, unit, channel, stations, baseline, highpass, lowpass)):
        raise InputError("no-record-file", Where(key="record"))

    first_model = {field.name: getattr(predictions[0], field.name) for field in fields(Predicted)}
    return Prediction(
        **first_model,
        magnitude=stated["magnitude"],
        models=tuple(predictions),
        records=tuple(compared),
        notes=tuple(notes),
        inputs=tuple(path.absolute() for path in inputs),
    )


def _models(
    names: PathLike | Sequence[PathLike], ground: str | Sequence[str] | None, inputs: list[Path], notes: Notes
) -> list[Model]:
    """Return the models that are named. One with ground types comes once for each type in `ground`.

    The files that are read for them are added to `inputs`.
    """
    listed = [os.fspath(name) for name in one_or_many(names)]
    if not listed:
        raise InputError("no-model", choices=list(published()))
    grounds: Sequence[object] = [ground] if isinstance(ground, str | int) or not ground else ground
    models = []
    # One more than the limit is enough to know that it is passed.
    for name in listed[: MOST_MODELS + 1]:
        model, paths = find_model(name, Path(), notes)
        inputs += paths
        with placed("ground"):
            for ground_name in grounds[: MOST_MODELS + 1]:
                models.append(on_ground(model, ground_name or None, notes))
    models = list(dict.fromkeys(models))
    if len(models) > MOST_MODELS or len(listed) > MOST_MODELS:
        raise InputError("too-many-values", limit=MOST_MODELS)
    return models


def _on_its_scale(model: Model, magnitude: float, stated_scale: str | None, notes: Notes) -> float:
    """Return the magnitude on the model's scale. An mb is converted to Mw, and other mismatches are refused."""
    if not stated_scale:
        if not is_same_scale(model.scale, MW):
            notes.warn("scale-assumed", model=model.name, wanted=model.scale)
        return magnitude
    scale = shorten(stated_scale).strip()
    if is_same_scale(scale, model.scale):
        return magnitude
    if is_body_wave(scale) and is_same_scale(model.scale, MBLG):
        notes.warn("other-scale", model=model.name, wanted=model.scale, given=scale)
        return magnitude
    if not (is_body_wave(scale) and is_same_scale(model.scale, MW)):
        raise InputError(
            "magnitude-scale", Where(key="scale"), model=model.name, wanted=model.scale, given=scale
        )
    name = usual_relation(scale, is_in_brazil=is_for_stable_crust(model))
    relation = RELATIONS[name]
    mw = relation.to_mw(magnitude)
    notes.info("magnitude-converted", scale=scale, magnitude=magnitude, mw=mw, name=name)
    low, high = relation.limits
    if not low <= magnitude <= high:
        notes.warn("relation-outside-range", name=name, count=1, low=low, high=high)
    return mw


def _scenario(model: Model, first: Model, stated: Mapping[str, float], notes: Notes) -> Scenario:
    """Return the earthquake as a model takes it. The stated distance is in the measure of the `first` model."""
    scenario = Scenario(**stated)
    is_converted = (model.distance == "rjb") != (first.distance == "rjb")
    if "vs30_m_s" not in stated and "vs30_m_s" in model.reads:
        notes.warn("assumed-vs30", model=model.name, value=scenario.vs30_m_s)
    if "depth_km" not in stated and ("depth_km" in model.reads or is_converted):
        notes.warn("assumed-depth", model=model.name, value=scenario.depth_km)
    if "rake" not in stated and "rake" in model.reads:
        notes.info("assumed-rake", model=model.name, value=scenario.rake)
    if first.distance == "rhypo" and scenario.distance_km < stated.get("depth_km", 0):
        raise InputError("nearer-than-depth", Where(key="depth"), depth_km=scenario.depth_km)
    if not is_converted:
        return scenario
    # Rjb is along the surface, and the other measures go down to the source.
    if first.distance == "rjb":
        squared_km2 = scenario.distance_km**2 + scenario.depth_km**2
    else:
        squared_km2 = scenario.distance_km**2 - scenario.depth_km**2
    if squared_km2 < 0:
        raise InputError("nearer-than-depth", Where(key="depth"), depth_km=scenario.depth_km)
    notes.info("distance-converted", depth_km=scenario.depth_km)
    return replace(scenario, distance_km=math.sqrt(squared_km2))
