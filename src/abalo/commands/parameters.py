"""Reading the flags that a command declares in its function's signature."""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any, get_args

from abalo.commands.declaration import Flag, FlagSet


def declared_parameters(function: Callable[..., Any]) -> list[Parameter]:
    """Return the parameters of a command's function that follow its context."""
    return list(signature(function).parameters.values())[1:]


def is_flag_set(parameter: Parameter) -> bool:
    """Return whether a parameter stands for a whole set of flags."""
    return isinstance(parameter.annotation, type) and issubclass(parameter.annotation, FlagSet)


def members(flag_set: type[FlagSet]) -> list[Parameter]:
    """Return the flags of a set, each as a parameter."""
    return list(signature(flag_set).parameters.values())


def type_and_flag(parameter: Parameter) -> tuple[Any, Flag]:
    """Return the two parts of a parameter's ``Annotated[type, Flag(...)]``."""
    value_type, flag = get_args(parameter.annotation)
    return value_type, flag
