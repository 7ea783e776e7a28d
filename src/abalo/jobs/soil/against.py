"""The surface's spectrum beside another, such as a code's."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from abalo.core.notes import Notes
from abalo.core.records import Array, Record, array, internal
from abalo.core.spectrum import Spectrum
from abalo.design.dynamics import covering
from abalo.formats.files import PathLike
from abalo.formats.spectra import read_spectrum
from abalo.jobs.soil.motion_file import check_comparable


@dataclass(frozen=True, eq=False)
class Against(Record):
    """`sa_g` and `ratios` (surface over it) are at the listed periods; the largest is of all those computed."""

    file: str
    sa_g: Array
    ratios: Array
    largest_ratio: float
    at_period_s: float
    spectrum: Spectrum = internal()


def read_against(path: PathLike, notes: Notes) -> Spectrum:
    spectrum = read_spectrum(Path(path), own := Notes())
    check_comparable(spectrum)
    notes.add(*(note for note in own if note.code != "motion-on-soil"))
    return spectrum


def set_against(
    surface: Spectrum, periods_s: tuple[float, ...], other: Spectrum, extend: bool, notes: Notes
) -> Against:
    listed_s = array(surface.period_s)
    every_s = np.union1d(periods_s, listed_s)
    other = covering(other, float(every_s[0]), float(every_s[-1]), extend, notes)
    ratios = surface.sa_g(every_s) / other.sa_g(every_s)
    largest, period_s, name = float(ratios.max()), float(every_s[ratios.argmax()]), Path(other.origin).name
    if largest > 1:
        over_s = every_s[ratios > 1]
        notes.warn(
            "surface-above",
            name=name,
            ratio=largest,
            period_s=period_s,
            low_s=float(over_s[0]),
            high_s=float(over_s[-1]),
        )
    return Against(
        name, other.sa_g(listed_s), ratios[np.searchsorted(every_s, listed_s)], largest, period_s, other
    )
