"""Gathering the mistakes of an input, so that the user hears of all of them at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from abalo.core.notes import InputError


def each_fault(error: InputError) -> list[InputError]:
    """Return every fault that a refusal holds, each as a refusal of its own."""
    return [InputError(fault.code, fault.where, **fault.params) for fault in (error, *error.others)]


class Faults:
    """Collects the faults of checks that do not depend on one another, each once.

    >>> faults = Faults()
    >>> for code in ("no-soil", "no-use", "no-soil"):
    ...     with faults.caught():
    ...         raise InputError(code)
    >>> [fault.code for fault in faults]
    ['no-soil', 'no-use']
    """

    def __init__(self) -> None:
        self._faults: dict[str, InputError] = {}

    def add(self, *errors: InputError) -> None:
        """Add every fault of these refusals, but for any that is already here."""
        for error in errors:
            for fault in each_fault(error):
                self._faults.setdefault(repr((fault.code, fault.where, fault.params)), fault)

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Add a refusal that is raised inside, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(error)

    def refuse(self) -> None:
        """Raise one refusal for all the faults, if there are any."""
        if self._faults:
            raise InputError.of_all(list(self)) from None

    def __iter__(self) -> Iterator[InputError]:
        return iter(self._faults.values())

    def __len__(self) -> int:
        return len(self._faults)
