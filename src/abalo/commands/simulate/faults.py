"""The mistakes in a scenario, whose flags outrank its file."""

from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.commands.flags import text_of
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.subjects.scenario.read import read_scenario

_FLAG_OF_KEY = {
    "region": "region",
    "magnitude": "magnitude",
    "distance_km": "distance",
    "fault": "fault",
    "peak_factor": "peak-factor",
    "records": "records",
    "seed": "seed",
}


def scenario_faults(values: FormValues) -> list[InputError]:
    """Return the faults that reading the scenario's file finds."""
    flags = {key: text_of(values, flag) for key, flag in _FLAG_OF_KEY.items()}
    faults = Faults()
    with faults.caught():
        read_scenario(Path(str(values["scenario"])), flags, Notes())
    return list(faults)
