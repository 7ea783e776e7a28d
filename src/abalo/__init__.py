"""Abalo: earthquake engineering from a town's name to a calculation report.

Each name is imported when it is first used, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from abalo.core.version import VERSION

if TYPE_CHECKING:
    from abalo.core.notes import InputError
    from abalo.jobs.catalogue.filters import EventFilter
    from abalo.jobs.catalogue.recurrence import catalogue_recurrence
    from abalo.jobs.catalogue.recurrence_result import Recurrence
    from abalo.jobs.catalogue.summary import CatalogueSummary, catalogue_summary
    from abalo.jobs.check.building import Building
    from abalo.jobs.check.result import CheckResult
    from abalo.jobs.check.run import check
    from abalo.jobs.compare.run import Comparison, compare
    from abalo.jobs.derive.result import Derivation
    from abalo.jobs.derive.run import derive_equation
    from abalo.jobs.frame.result import FrameResult
    from abalo.jobs.frame.run import analyse_frame
    from abalo.jobs.gmpe.run import Prediction, predict_motion
    from abalo.jobs.hazard.result import HazardResult
    from abalo.jobs.hazard.run import run_hazard
    from abalo.jobs.new import example, new
    from abalo.jobs.record.result import RecordResult
    from abalo.jobs.record.run import generate_records, record_spectra, scale_records
    from abalo.jobs.screen.result import ScreenResult
    from abalo.jobs.screen.run import screen
    from abalo.jobs.simulate.run import Simulation, simulate_motion
    from abalo.jobs.site.run import SiteResult, find_site
    from abalo.jobs.soil.result import SoilResult
    from abalo.jobs.soil.run import soil_response
    from abalo.jobs.zoning.georeference import Georeference, georeference
    from abalo.jobs.zoning.table import ZoningTable, zoning_table

__version__ = VERSION
__all__ = [
    "Building",
    "CatalogueSummary",
    "CheckResult",
    "Comparison",
    "Derivation",
    "EventFilter",
    "FrameResult",
    "Georeference",
    "HazardResult",
    "InputError",
    "Prediction",
    "RecordResult",
    "Recurrence",
    "ScreenResult",
    "Simulation",
    "SiteResult",
    "SoilResult",
    "ZoningTable",
    "analyse_frame",
    "catalogue_recurrence",
    "catalogue_summary",
    "check",
    "compare",
    "derive_equation",
    "example",
    "find_site",
    "generate_records",
    "georeference",
    "new",
    "predict_motion",
    "record_spectra",
    "run_hazard",
    "scale_records",
    "screen",
    "simulate_motion",
    "soil_response",
    "zoning_table",
]

_HOMES = {
    "EventFilter": "jobs.catalogue.filters",
    "Recurrence": "jobs.catalogue.recurrence_result",
    "catalogue_recurrence": "jobs.catalogue.recurrence",
    "CatalogueSummary": "jobs.catalogue.summary",
    "catalogue_summary": "jobs.catalogue.summary",
    "Georeference": "jobs.zoning.georeference",
    "georeference": "jobs.zoning.georeference",
    "ZoningTable": "jobs.zoning.table",
    "zoning_table": "jobs.zoning.table",
    "Building": "jobs.check.building",
    "CheckResult": "jobs.check.result",
    "Comparison": "jobs.compare.run",
    "InputError": "core.notes",
    "RecordResult": "jobs.record.result",
    "ScreenResult": "jobs.screen.result",
    "SiteResult": "jobs.site.run",
    "check": "jobs.check.run",
    "compare": "jobs.compare.run",
    "example": "jobs.new",
    "find_site": "jobs.site.run",
    "generate_records": "jobs.record.run",
    "new": "jobs.new",
    "record_spectra": "jobs.record.run",
    "scale_records": "jobs.record.run",
    "HazardResult": "jobs.hazard.result",
    "run_hazard": "jobs.hazard.run",
    "Prediction": "jobs.gmpe.run",
    "predict_motion": "jobs.gmpe.run",
    "SoilResult": "jobs.soil.result",
    "soil_response": "jobs.soil.run",
    "Simulation": "jobs.simulate.run",
    "simulate_motion": "jobs.simulate.run",
    "Derivation": "jobs.derive.result",
    "derive_equation": "jobs.derive.run",
    "FrameResult": "jobs.frame.result",
    "analyse_frame": "jobs.frame.run",
    "screen": "jobs.screen.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'abalo' has no attribute {name!r}")
    return getattr(import_module(f"abalo.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
