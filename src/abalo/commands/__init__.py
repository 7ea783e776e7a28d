"""One folder for each thing that a user asks for, from its input to its report.

Each folder's ``command.py`` declares its command. The command line, the Python names, the starters and the
browser's list all come from those declarations.
"""

from importlib import import_module
from keyword import iskeyword
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from abalo.commands.declaration import Command

# The commands, in the order of the usage line of ``abalo --help``.
COMMAND_NAMES = (
    "site",
    "check",
    "compare",
    "import",
    "new",
    "record",
    "frame",
    "screen",
    "zoning",
    "catalogue",
    "hazard",
    "gmpe",
    "soil",
    "simulate",
    "derive",
)


def folder_of(name: str) -> str:
    """Return the name of a command's folder. A word that Python keeps for itself has an underscore after it."""
    return f"{name}_" if iskeyword(name) else name


def load_command(name: str) -> "Command":
    """Return the declaration in one folder. Nothing that computes is imported until the command runs."""
    command: Command = import_module(f"abalo.commands.{folder_of(name)}.command").COMMAND
    return command


def all_commands() -> list["Command"]:
    """Return the declaration in every folder."""
    return [load_command(name) for name in COMMAND_NAMES]
