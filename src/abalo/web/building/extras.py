"""What a building's page is told of its result, beside the document."""

from typing import Any

from abalo.commands.check.model_copy import model_copy_name
from abalo.commands.check.result import CheckResult
from abalo.core.language import Translator
from abalo.web.building.held import held_by_storeys


def building_extras(result: CheckResult, t: Translator) -> dict[str, Any]:
    """Return what the storeys hold, and the name of the model's copy if there is one."""
    return held_by_storeys(result, t) | {"model_copy": model_copy_name(result)}
