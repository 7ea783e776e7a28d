"""Rows that belong together, for arithmetic on a whole stock or catalogue at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Groups:
    """Runs of neighbouring rows. `of` is each row's group. Values have the rows along their last axis."""

    starts: Indices
    of: Indices

    @classmethod
    def by(cls, *keys: NDArray[Any]) -> "Groups":
        """A group starts wherever one of the keys changes.

        >>> Groups.by(np.array([7, 7, 3, 3, 3])).total(np.arange(5)).tolist()
        [1, 9]
        """
        is_first = np.append(True, np.any([key[1:] != key[:-1] for key in keys], axis=0))
        return cls(np.flatnonzero(is_first), np.cumsum(is_first) - 1)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def ends(self) -> Indices:
        return np.append(self.starts[1:], len(self.of))

    def rows(self, group: int) -> slice:
        return slice(self.starts[group], self.starts[group + 1] if group + 1 < len(self) else len(self.of))

    def least(self, values: NDArray[Any]) -> NDArray[Any]:
        """NaN is a blank, here and in `most`: it is the result only if the whole group is blank."""
        return self._reduce(np.fmin, values)

    def most(self, values: NDArray[Any]) -> NDArray[Any]:
        return self._reduce(np.fmax, values)

    def _reduce(self, pick: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        is_one_value = values.strides[-1] == 0
        return values[..., : len(self)] if is_one_value else pick.reduceat(values, self.starts, axis=-1)

    def total(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.add.reduceat(values, self.starts, axis=-1)

    def any(self, flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags, self.starts)

    def first(self, flags: Flags) -> Indices:
        """Each group's first row that is flagged, or its first row if none is."""
        found = self.least(np.where(flags, np.arange(len(flags)), len(flags)))
        return np.where(found < len(flags), found, self.starts)

    def lowest(self, values: NDArray[Any]) -> Indices:
        return self.first(values == self.least(values)[self.of])

    def from_above(self, values: NDArray[Any], deepest: int) -> NDArray[Any]:
        """Each row's value with those of up to `deepest` - 1 later rows of its group. No group rounds another."""
        result = values.copy()
        for shift in range(1, deepest):
            result[:-shift] += np.where(self.of[shift:] == self.of[:-shift], values[shift:], 0)
        return result
