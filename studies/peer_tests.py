"""Runs the tests that `tests/peers.py` marks, and gathers what they measured."""

import importlib
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest


@dataclass
class Comparison:
    """`measures` are those of `tests/peers.py`, from every test of one peer and case."""

    folder: str
    peer: str
    case: str
    measures: list[Any] = field(default_factory=list)
    skipped: bool = False


class _Collector:
    def __init__(self) -> None:
        self.comparisons: dict[tuple[str, str, str], Comparison] = {}

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        items[:] = [item for item in items if hasattr(item.function, "comparison")]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Function) -> Generator[None, Any, Any]:
        report = yield
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        peer, case = (text.format(**parameters) for text in item.function.comparison)
        key = item.path.parent.name, peer, case
        comparison = self.comparisons.setdefault(key, Comparison(*key))
        measures = importlib.import_module("peers").MEASURES
        if report.when == "call" and report.passed and not measures:
            report.outcome, report.longrepr = (
                "failed",
                "It is marked with `against`, and never calls `agree`.",
            )
        comparison.skipped |= report.skipped
        comparison.measures += measures
        measures.clear()
        return report


def run(folder: Path) -> list[Comparison] | None:
    """The comparisons of the tests under a folder, or None if one fails."""
    files = [
        path
        for path in sorted(folder.rglob("test_*.py"))
        if "\n@against(" in path.read_text(encoding="utf-8")
    ]
    collector = _Collector()
    status = pytest.main(["-q", "-p", "no:cacheprovider", *map(str, files)], plugins=[collector])
    return list(collector.comparisons.values()) if status == pytest.ExitCode.OK else None
