"""Writes src/abalo/__init__.pyi, the list of the public Python names, from the commands' declarations.

Type checkers cannot follow a declaration, so they need the list as a file. The package reads the same file.
"""

import ast
from pathlib import Path

from abalo.commands import all_commands, folder_of

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "abalo"
STUB = PACKAGE / "__init__.pyi"
# The public names that belong to no command, and the folder that holds each.
SHARED_NAMES = {"InputError": "core", "Building": "subjects/building"}
HEADER = '# Written by "make names" from the `python_names` in each command.py. Do not edit it.\n'


def defining_module(name: str, folder: str) -> str:
    """Return the module in a folder of the package that defines a function or class, as a relative import."""
    modules = []
    for path in sorted((PACKAGE / folder).glob("*.py")):
        # The function there has the command's name, and only passes the flags on.
        if path.name == "command.py":
            continue
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name:
                modules.append(f".{folder.replace('/', '.')}.{path.stem}")
    if len(modules) != 1:
        raise SystemExit(f"{name} must be defined in one module of {folder}, and is in {len(modules)}.")
    return modules[0]


def stub_text() -> str:
    """Return the text of the stub."""
    folders = dict(SHARED_NAMES)
    for command in all_commands():
        for name in command.python_names:
            folders[name] = f"commands/{folder_of(command.name)}"
    imports = []
    for name, folder in folders.items():
        imports.append(f"from {defining_module(name, folder)} import {name} as {name}\n")
    return HEADER + "".join(sorted(imports)) + "\n__version__: str\n"


if __name__ == "__main__":
    STUB.write_text(stub_text(), encoding="utf-8", newline="\n")
