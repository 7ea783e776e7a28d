"""Runs Abalo's commands in a folder, as a user would type them, and remembers them for the page."""

import io
import json
import shlex
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from abalo.cli import main


class Terminal:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._typed: list[str] = []

    def run(self, command: str) -> Any:
        """The JSON that the command prints, if it was asked for."""
        arguments, out, err = shlex.split(command)[1:], io.StringIO(), io.StringIO()
        with chdir(self.folder), redirect_stdout(out), redirect_stderr(err):
            status = main([*arguments, "--lang", "en"])
        # Status 1 is a result that needs attention, such as a building that fails its screening.
        if status not in (0, 1):
            raise RuntimeError(f"`{command}` ended with status {status}: {err.getvalue()}")
        self._typed.append(command)
        return json.loads(out.getvalue()) if "--json" in arguments else None

    def save(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")

    def fetch(self, path: Path) -> None:
        shutil.copyfile(path, self.folder / path.name)

    def typed(self) -> list[str]:
        """The commands since this was last asked."""
        commands, self._typed = self._typed, []
        return commands
