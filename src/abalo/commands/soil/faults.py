"""The mistakes in a soil profile, and in the tables and logs that it names."""

from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.subjects.soil.profile_file import read_profile


def profile_faults(values: FormValues) -> list[InputError]:
    """Return the faults that reading the profile finds."""
    faults = Faults()
    with faults.caught():
        read_profile(Path(str(values["profile"])), Notes())
    return list(faults)
