"""What a building's file must state, which depends on the methods that will run. None of it has a default."""

from collections.abc import Sequence
from pathlib import Path

from abalo.codes.common.base import FULL_METHODS, Code, SeismicAction
from abalo.core.language import Word
from abalo.core.notes import InputError, Where
from abalo.design.model import METHODS
from abalo.subjects.building import schema
from abalo.subjects.building.building import Building
from abalo.subjects.site.actions import Shaking


def require_known_zone(shaking: Shaking) -> None:
    """Refuse a site at which the map is not known. The cure is to state ag."""
    if not shaking.is_known:
        raise InputError("undetermined", shaking.request.where("ag"))


def provisional_methods(
    design: schema.Design, code: Code, action: SeismicAction | None, path: Path
) -> tuple[str, ...]:
    """Return the methods that the file asks for, or else the code's usual one, in the order in which they run.

    With no `action` there is no usual one.
    """
    asked = design.methods
    if asked is None:
        asked = action.sufficient_methods[:1] if action else ()
    if any(method not in code.methods for method in asked):
        raise InputError("method-not-in-code", Where(str(path), "design.methods"), choices=code.methods)
    return tuple(method for method in METHODS if method in asked)


def methods_of_results(building: Building, methods: Sequence[str]) -> tuple[str, ...]:
    """Return the methods with that of the program's cases as the only full one. The file may ask for no other."""
    assert building.results
    method = building.results.method
    asked = building.file.design.methods or ()
    if any(name in FULL_METHODS and name != method for name in asked):
        raise InputError(
            "method-not-of-results", building.where("design.methods"), method=Word(f"method.{method}")
        )
    return (*(name for name in methods if name not in FULL_METHODS), str(method))


def is_in_full(methods: Sequence[str]) -> bool:
    """Return whether any of the methods is more than the minimum forces."""
    return any(method in FULL_METHODS for method in methods)


def no_soil(code: Code, path: Path) -> InputError:
    """Return the refusal of a site with no class of soil."""
    return InputError("no-soil", Where(str(path), "site.soil"), choices=sorted(code.soils))


def no_use(code: Code, path: Path) -> InputError:
    """Return the refusal of a building with no category of use."""
    return InputError("no-use", Where(str(path), "design.use"), choices=code.uses)


def no_system(code: Code, axes: Sequence[str], path: Path) -> InputError:
    """Return the refusal of a building with no lateral system along these `axes`, which are one or both."""
    key = "design.q" if "q" in code.keys else "design.system"
    if len(axes) == 1:
        key += f".{axes[0]}"
    if "q" in code.keys:
        return InputError("no-q", Where(str(path), key))
    return InputError("no-system", Where(str(path), key), direction=", ".join(axes), choices=code.systems)
