"""The Ceará map beside OpenQuake, in CPU time, and the whole country against its goal in seconds.

OpenQuake (1.1 GB) is installed on first use. With --defaults its slow, default run is timed too; with
--alone it is not run at all.
"""

import csv
import json
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import Cost, run
from peers import HOME, python_with

CEARA = Path(__file__).parents[1] / "tests/data/ceara/map"
ROUNDS, GOALS, NATIONAL_GOAL_S, NATIONAL_GOAL_MB = 5, {"job_fast.ini": 50, "job.ini": 500}, 10, 1000
# OpenQuake's own list asks for GDAL, which these jobs do not use.
NEEDS = """numpy>=2.2.6 scipy pandas>=2.2.3 h5py>=3.13 django>=4.2,<5 psutil requests pyzmq~=26.0.3 h3>=4.4
    decorator~=5.1.1 pillow~=12.2.0 toml~=0.10.2 numba~=0.61.2 alpha_shapes~=1.1.0 docutils~=0.19.0
    django_cors_headers~=4.3.1 pyproj~=3.7.2 geopandas~=1.1.4 fiona~=1.10.1"""


def openquake(folder: Path, *words: str) -> Cost:
    python = python_with("openquake", *NEEDS.split(), alone="openquake.engine==3.26.2")
    # It would listen for its workers on every interface, and has no setting for that.
    (source,) = python.parents[1].glob("lib/*/site-packages/openquake/baselib/parallel.py")
    if "tcp://0.0.0.0" in (text := source.read_text(encoding="utf-8")):
        source.write_text(text.replace("tcp://0.0.0.0", "tcp://127.0.0.1"), encoding="utf-8")
    (home := HOME / "openquake/home").mkdir(exist_ok=True)
    # CI=1 keeps it from asking GEM for its latest version.
    return run([python.with_name("oq"), *words], cwd=folder, env=os.environ | {"CI": "1", "HOME": str(home)})


def abalo(job: Path) -> Cost:
    command = [sys.executable, "-m", "abalo", "hazard", job, "--no-plots", "--out", job.with_name("ours")]
    costs = [run(command) for _ in range(ROUNDS)]
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def differences(folder: Path) -> np.ndarray:
    """Of OpenQuake's 10 % map of PGA from ours, which also shows that both did the work."""
    with (folder / "ours/maps.csv").open() as file:
        ours = [float(row["g_at_poe_0.1"]) for row in csv.DictReader(file) if row["imt"] == "PGA"]
    newest = max(folder.glob("out/hazard_map-mean-475y*.csv"), key=os.path.getmtime)
    theirs = [float(row["PGA"]) for row in csv.DictReader(newest.read_text().splitlines()[1:])]
    return np.abs(np.divide(theirs, ours) - 1)


def national_job(folder: Path) -> Path:
    """Twenty irregular areas that cover the country, each with its own law and depth."""
    rng, features = np.random.default_rng(0), []
    for lon, lat in ((lon, lat) for lon in (-68, -60, -52, -45, -38) for lat in (-29, -20, -11, -2)):
        angles, radii = np.linspace(0, 2 * np.pi, 24, endpoint=False), rng.uniform(4, 5.5, 24)
        ring = np.column_stack([lon + radii * np.cos(angles), lat + radii * np.sin(angles)]).tolist()
        law = {
            "a": rng.uniform(2.8, 3.6),
            "b": rng.uniform(0.8, 1.2),
            "max_magnitude": rng.integers(60, 76) / 10,
        }
        properties = law | {"min_magnitude": 4.5, "depth_km": rng.uniform(5, 15), "scale": "Mw"}
        features.append({"properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    (folder / "areas.geojson").write_text(json.dumps({"features": features}))
    models = {"ab2006-mod2011": 0.25, "tp2005": 0.5, "drouet2015-depth": 0.25}
    tables = "".join(f'[[models]]\nmodel = "{name}"\nweight = {weight}\n' for name, weight in models.items())
    job = folder / "national.toml"
    job.write_text(f'format = 1\nsources = "areas.geojson"\n{tables}[sites]\nstate = "BR"\nvs30 = 2000\n')
    return job


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(shutil.copytree(CEARA, Path(temporary, "ceara")))
        found = abalo(national_job(Path(temporary)))
        verdict = "met" if found.wall_s < NATIONAL_GOAL_S and found.peak_mb < NATIONAL_GOAL_MB else "MISSED"
        print(
            f"5,570 municipalities: {found.wall_s:.1f} s, {found.peak_mb:.0f} MB; under 10 s and 1 GB: {verdict}"
        )
        for name in list(GOALS)[: 0 if "--alone" in sys.argv else 2 if "--defaults" in sys.argv else 1]:
            # Its first calls compile, and make its database.
            openquake(folder, "engine", "--run", "job_sample.ini")
            theirs = openquake(folder, "engine", "--run", name, "--exports", "csv")
            ours, apart = abalo(folder / name), differences(folder)
            ratio = theirs.cpu_s / ours.cpu_s
            print(
                f"{name}: OpenQuake {theirs.cpu_s:.0f} CPU s, {theirs.peak_mb:.0f} MB; Abalo {ours.cpu_s:.2f} CPU s,"
                f" {ours.peak_mb:.0f} MB; {ratio:.0f} times, at least {GOALS[name]}:"
                f" {'met' if ratio >= GOALS[name] else 'MISSED'}."
                f" The maps differ by {np.median(apart):.1%}, and at worst {apart.max():.1%}"
            )


if __name__ == "__main__":
    main()
