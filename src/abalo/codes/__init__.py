"""Seismic codes: one package for each, and one line here for each edition."""

from collections.abc import Callable, Mapping
from functools import partial

from abalo.codes.base import Code
from abalo.codes.nbr15421.code import Nbr15421
from abalo.core.notes import Notes

CODES: dict[str, Callable[[Mapping[str, float], Notes], Code]] = {
    "nbr15421:2006": partial(Nbr15421, 2006),
    "nbr15421:2023": partial(Nbr15421, 2023),
}
"""Each takes the user's overrides of unconfirmed values, and the notes of the run."""
