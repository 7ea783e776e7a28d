"""Abalo: earthquake engineering from a town's name to a calculation report.

Each name is imported when it is first used, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from abalo.core.version import VERSION

if TYPE_CHECKING:
    from abalo.core.notes import InputError
    from abalo.jobs.check.building import Building
    from abalo.jobs.check.result import CheckResult
    from abalo.jobs.check.run import check
    from abalo.jobs.new import example, new
    from abalo.jobs.site.run import SiteResult, find_site

__version__ = VERSION
__all__ = ["Building", "CheckResult", "InputError", "SiteResult", "check", "example", "find_site", "new"]

_HOMES = {
    "Building": "jobs.check.building",
    "CheckResult": "jobs.check.result",
    "InputError": "core.notes",
    "SiteResult": "jobs.site.run",
    "check": "jobs.check.run",
    "example": "jobs.new",
    "find_site": "jobs.site.run",
    "new": "jobs.new",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'abalo' has no attribute {name!r}")
    return getattr(import_module(f"abalo.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
