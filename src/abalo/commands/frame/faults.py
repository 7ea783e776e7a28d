"""The mistakes in a frame's model and in its options."""

from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.commands.frame.request import read_options
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.subjects.building.building import Building
from abalo.subjects.frame.files import open_model, read_model, refuse_unknown
from abalo.subjects.imported.files import open_imported


def model_faults(values: FormValues) -> list[InputError]:
    """Return the faults of the model's file. Whether the frame stands is left to the run."""
    path = Path(str(values["model"]))
    if open_imported(path):
        return []
    data = open_model(path, Notes())
    faults = Faults()
    if "design" in data:
        with faults.caught():
            Building(data, path)
        return list(faults)
    with faults.caught():
        refuse_unknown(data, str(path))
    with faults.caught():
        read_model(data, path, Notes())
    with faults.caught():
        read_options(data, {}, str(path), Notes())
    return list(faults)
