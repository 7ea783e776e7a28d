"""Assertions against other programs, which keep what they measure for docs/validation.md."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Measure:
    """The largest differences among the values held to each tolerance, or None where there are none."""

    quantity: str
    rel: float
    abs: float
    of_peak: bool
    unit: str
    count: int
    largest_rel: float | None
    largest_abs: float | None


MEASURES = []


def against(peer, case):
    """Puts a test on the page. Either text may hold a parameter of the test in braces."""

    def mark(test):
        test.comparison = (peer, case)
        return test

    return mark


def agree(quantity, found, expected, *, rel=0.0, abs=0.0, of_peak=False, above=None, unit=""):
    """Each value must be within `rel` of the expected one (or of the peak), or within `abs` of it.

    With `above`, only the expected values over it are compared.
    """
    __tracebackhide__ = True
    found, expected = np.asarray(found), np.asarray(expected)
    assert found.shape == expected.shape, f"{quantity}: {found.shape} values for {expected.shape}"
    kept = np.full(expected.shape, True) if above is None else expected > above
    found, expected = found[kept], expected[kept]
    assert expected.size, f"{quantity}: nothing to compare"
    miss = np.abs(found - expected)
    size = np.full(miss.shape, np.abs(expected).max()) if of_peak else np.abs(expected)
    wrong = np.flatnonzero(~((miss < np.maximum(rel * size, abs)) | (miss == 0)))
    assert not wrong.size, (
        f"{quantity}: {wrong.size} of {miss.size} values are past rel={rel}, abs={abs}; "
        f"the first is {found[wrong[0]]} for {expected[wrong[0]]}"
    )
    relative = rel * size > abs
    largest = [
        float(values.max()) if values.size else None
        for values in (miss[relative] / size[relative], miss[~relative])
    ]
    MEASURES.append(Measure(quantity, rel, abs, of_peak, unit, miss.size, *largest))
