"""Solve the tests' models of shells with OpenSeesPy, and write its figures to ``tests/data/frames``."""

import json
import sys
import tempfile
from pathlib import Path

from frames import peer_libraries, peer_python
from peers import output_of

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from shell_meshes import core, wall_with_openings

FIGURES = Path(__file__).parents[1] / "tests/data/frames/shells.opensees.json"
SIZE_M = 0.25


def main() -> None:
    """Write the figures of both models, with their source."""
    figures: dict[str, object] = {
        "source": "OpenSeesPy 3.7.1.2, ShellDKGQ, by benchmarks/shells.py",
        "size_m": SIZE_M,
    }
    script = Path(__file__).with_name("shells_opensees.py")
    for make in (wall_with_openings, core):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "model.json"
            path.write_text(json.dumps(make(SIZE_M)))
            figures[make.__name__] = json.loads(
                output_of(peer_python(), script, path, variables=peer_libraries())
            )
    FIGURES.write_text(json.dumps(figures, indent=1) + "\n")


if __name__ == "__main__":
    main()
