"""Installs Abalo into a clean environment outside the checkout, makes that read-only, and runs every starter.

It installs a built wheel, or with --git the last commit by its git URL.
"""

import os
import re
import shlex
import stat
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The command that runs each starter, in its folder. The chain's are in its own file.
STARTERS = {
    "building": "check building.toml --out results",
    "model": "import offices.e2k",
    "frame": "frame frame.toml",
    "inventory": "screen inventory.xlsx --code nbr15421:2006",
    "records": "record spectrum artificial-1.csv",
    "catalogue": "catalogue summary synthetic-catalogue.csv",
    "hazard": "hazard job.toml",
    "profile": "soil profile.toml",
    "scenario": "simulate scenario.toml",
    "study": "derive study.toml",
    "chain": "",
}


def allow_writing(folder: Path, is_allowed: bool) -> None:
    for path in (one for one in (folder, *folder.rglob("*")) if not one.is_symlink()):
        mode = path.stat().st_mode
        path.chmod(mode | stat.S_IWUSR if is_allowed else mode & ~0o222)


def as_a_user() -> list[str]:
    """Root ignores a folder's mode, unless it gives that power up."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if is_root else []


class Installed:
    def __init__(self, folder: Path, source: str) -> None:
        self.folder, self.home = folder, folder / "environment"
        subprocess.run([sys.executable, "-m", "venv", self.home], check=True)
        self.programs = self.home / ("Scripts" if os.name == "nt" else "bin")
        self.install(source)
        # A home of its own, so that no cache of the checkout's is found.
        self.variables = {
            key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "XDG", "NUMBA"))
        }
        self.variables["HOME"] = str(folder)

    def install(self, requirement: str) -> None:
        pip = [self.programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "-c", ROOT / "constraints.txt", requirement], check=True, cwd=self.folder)

    def run(
        self, line: str, folder: Path, allowed: tuple[int, ...] = (0, 1)
    ) -> subprocess.CompletedProcess[str]:
        command = [*as_a_user(), self.programs / "abalo", *shlex.split(line)]
        done = subprocess.run(command, cwd=folder, env=self.variables, capture_output=True, encoding="utf-8")
        if done.returncode not in allowed or "Traceback" in done.stderr:
            sys.exit(f"abalo {line}: status {done.returncode}\n{done.stderr}")
        return done


def try_starters(abalo: Installed) -> None:
    kinds = re.findall(r"\w+", abalo.run("new ? x --lang en", abalo.folder, (2,)).stderr.rpartition(":")[2])
    if not set(kinds) >= STARTERS.keys() or len(kinds) != len(STARTERS):
        sys.exit(f"The starters are {kinds}: list each in this script.")
    for number, (kind, line) in enumerate(STARTERS.items()):
        folder, lang = abalo.folder / f"pasta de ação {number}", ("pt", "en")[number % 2]
        main = Path(abalo.run(f'new {kind} "{folder.name}" --lang {lang}', abalo.folder).stdout.strip())
        lines = (
            [line]
            if line
            else re.findall(r"(?m)^abalo (.*)", (abalo.folder / main).read_text(encoding="utf-8"))
        )
        for one in lines:
            abalo.run(f"{one} --lang {lang}" + " --no-plots" * (not line), folder)
        print(f"{kind}: runs")


def try_extra(abalo: Installed) -> None:
    """The command that the refusal names must be the cure."""
    requirement = "abalo[web]"
    if f'-m pip install "{requirement}"' not in abalo.run("serve --lang en", abalo.folder, (2,)).stderr:
        sys.exit("The missing extra is not named.")
    abalo.install(requirement)
    command = [abalo.programs / "abalo", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in ("", "static/pages/site.js"):
                direct.open(address + path).close()
        finally:
            server.terminate()
    print("web: serves")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "--git" in sys.argv:
            source = f"git+{ROOT.as_uri()}"
        else:
            subprocess.run(
                [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT], check=True
            )
            source = str(next(folder.glob("abalo-*.whl")))
        abalo = Installed(folder, source)
        allow_writing(abalo.home, False)
        try:
            probe = [
                *as_a_user(),
                sys.executable,
                "-c",
                "import os, sys; os.mkdir(sys.argv[1])",
                abalo.home / "probe",
            ]
            if os.name != "nt" and subprocess.run(probe, stderr=subprocess.DEVNULL).returncode == 0:
                sys.exit("The installed folder could not be made read-only.")
            try_starters(abalo)
        finally:
            allow_writing(abalo.home, True)
        try_extra(abalo)


if __name__ == "__main__":
    main()
