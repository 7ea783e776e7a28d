"""The events of a catalogue, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abalo.core.groups import Flags, Indices
from abalo.core.records import Array

Texts = NDArray[Any]
DAY_S = 86_400.0
# Events below this are not crustal.
DEEP_KM = 70
# The last part of a time that is known.
YEAR, MONTH, DAY, HOUR, MINUTE, SECOND = range(6)
# The top peak acceleration of each Mercalli intensity: Apolonio Neto (2021), Tabela 1, after Dantas (2016).
MERCALLI_G = {
    2: 0.003,
    3: 0.008,
    4: 0.015,
    5: 0.04,
    6: 0.08,
    7: 0.15,
    8: 0.30,
    9: 0.60,
    10: 1.0,
    11: 2.0,
    12: None,
}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


@dataclass(frozen=True, eq=False)
class Events:
    """An unknown number is NaN, and an unknown text is empty. `time_s` counts from 1970 in UTC.

    `file` indexes the files read, and `row` is the event's row or number in it. One with a `reason` is set aside.
    """

    time_s: Array
    precision: Indices
    lon: Array
    lat: Array
    depth_km: Array
    magnitude: Array
    scale: Texts
    intensity: Array
    state: Texts
    place: Texts
    id: Texts
    reason: Texts
    file: Indices
    row: Indices

    def __len__(self) -> int:
        return len(self.time_s)

    def take(self, rows: Flags | Indices) -> "Events":
        return Events(**{name: values[rows] for name, values in vars(self).items()})

    @staticmethod
    def joined(parts: Sequence["Events"]) -> "Events":
        return Events(
            **{name: np.concatenate([getattr(one, name) for one in parts]) for name in vars(parts[0])}
        )

    @property
    def points(self) -> Array:
        return np.column_stack([self.lon, self.lat])

    @property
    def years(self) -> Array:
        return decimal_years(self.time_s)

    def times(self) -> list[str]:
        """In ISO 8601, as far as they are known."""
        texts = np.datetime_as_string(
            np.round(self.time_s * 1000).astype(np.int64).astype("datetime64[ms]")
        ).tolist()
        lengths = (4, 7, 10, 13, 16, 23)
        return [
            text[: lengths[known]].removesuffix(".000")
            for text, known in zip(texts, self.precision.tolist(), strict=True)
        ]


def decimal_years(time_s: Array) -> Array:
    year = np.floor(time_s).astype(np.int64).astype("datetime64[s]").astype("datetime64[Y]")
    start, end = (one.astype("datetime64[s]").astype(np.int64) for one in (year, year + 1))
    return np.asarray(1970 + year.astype(np.int64) + (time_s - start) / (end - start))


def mercalli_range_g(intensity: int) -> tuple[float, float | None]:
    """The table leaves a gap from 0.003 to 0.004 g."""
    return 0.004 if intensity == 3 else MERCALLI_G.get(intensity - 1) or 0.0, MERCALLI_G[max(intensity, 2)]
