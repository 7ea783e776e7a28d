"""What users read must not change unnoticed. `make snapshots` rewrites the expected files: read their diff."""

import os
import shlex
import shutil
from pathlib import Path

import pytest
from PIL import Image
from support import SCHOOL, TOWER, save, sine_record
from transcripts import differences, figures_described, transcript

import abalo

EXPECTED = Path(__file__).parent / "expected"
COMMANDS = {
    "site": "site Aracati --code nbr15421:2006 --log building/sp01.csv --use II --system concrete-frame-ordinary",
    "site-eurocode": "site 'Ponta Delgada' --soil C --use IV --q 3",
    "check-school": "check school.toml",
    "check-starter": "check building/building.toml",
    "check-starter-pt": "check building/building.toml --lang pt",
    "check-tower": "check tower.toml",
    "check-eurocode-pt": "check eurocode.toml --lang pt",
    "check-asce": "check asce.toml",
    "check-3d": "check lopsided.toml",
    "compare": "compare school.toml --vary design.code=nbr15421:2006,asce7:2005 --vary site.ag='0.05 g'",
    "import": "import model/offices.e2k --place Aracati --code nbr15421:2006 --soil D",
    "record-spectrum": "record spectrum sine-1.csv",
    "record-scale": "record scale sine-1.csv sine-2.csv sine-3.csv --target records/target.csv --period 0.6",
    "frame": "frame lopsided.toml --modes 3 --spectrum frame/northeast-475.csv --extend",
    "screen": "screen inventory.csv --code nbr15421:2006 --vulnerability EX-1",
    "zoning-table": "zoning table --state CE",
    "zoning-georeference": "zoning georeference map.png --points points.csv --lines lines.csv",
    "catalogue-summary": "catalogue summary catalogue/synthetic-catalogue.csv",
    "catalogue-recurrence": "catalogue recurrence catalogue/synthetic-catalogue.csv --complete-from 3.0:1985",
    "hazard": "hazard hazard/silva-northeast.toml",
    "hazard-starter": "hazard hazard/job.toml",
    "gmpe": "gmpe malfeito-azores --magnitude 6.1 --distance 113 --ground VI",
    "soil": "soil profile/profile.toml",
    "simulate": "simulate --region cena --magnitude 5.5 --distance 20",
    "derive": "derive study/small.toml",
}
# Figures from outside the code that a report must show, as it prints them.
PUBLISHED = {
    # Apolonio Neto (2021), section 5.1, gives the school's base shear H. The first storey's drift is then
    # Cd·H/(I·K) = 2.5 · 538.06/(1.25 · 90000) m, and its limit 0.015 · 3 m.
    "check-school": [
        "54.867 tf",
        "| Worst storey | Value | Limit | Result |",
        "| Storey drift (m) | x | 1 | 0.01196 | 0.045 | passes |",
        "| 1 | 90000 | 5.98 | 5.98 | 11.96 | 11.96 | 45.00 |",
    ],
    "compare": ["538.06"],
    # The same study's ag for Aracati.
    "site": ["| Acceleration ag | 0.05 g |"],
    "zoning-table": ["| Aracati, CE | 2 | 0.0500 |"],
    # Malfeito, Carvalho and Bilé Serra's printed coefficients, worked at 5 Hz, in cm/s².
    "gmpe": ["| 0.2 | 5 | 0.05314 | 52.114 |"],
    # Revista Sul-Americana de Engenharia Estrutural 18(2), 2021: the first period of the tower.
    "check-tower": ["1.817"],
    # NP EN 1998-1 for class IV on ground C: ag = 1.35 · 2.5 m/s², and a plateau of 2.5 · ag · S.
    "site-eurocode": ["3.375"],
}
STIFF = 'stiffness = { x = "90000 kN/m", y = "60000 kN/m" }\nlive_load = "300 kN"\n'
# In a symmetric frame equal members tie for the largest force, and rounding picks among them.
LOPSIDED = """
[materials]
fck = "25 MPa"

[frame]
bays = { x = ["4 m", "5.5 m"], y = ["4.5 m"] }
column = { x = "30 cm", y = "45 cm" }
beam = { width = "20 cm", depth = "50 cm" }
slab = "14 cm"
columns = [{ at = ["A1"], x = "50 cm", y = "35 cm" }]

[[storeys]]
repeat = 2
height = "3 m"
loads = [{ kind = "live", area_load = "3 kN/m2", area = "42 m2" }]
"""
SMALL_STUDY = """\
format = 1
region = "azores"
magnitudes = [4.5, 5.5, 6.5, 7]
distances_km = [10, 30, 100, 300]
"""


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("snapshots")
    for kind in ("building", "model", "frame", "catalogue", "hazard", "profile", "study"):
        abalo.new(kind, folder / kind, lang="en")
    shutil.copytree(abalo.example("records").parent, folder / "records")
    shutil.copy(abalo.example("inventory"), folder)
    save(folder, "school.toml", SCHOOL.replace("irreg", 'period = "approximate"\nirreg') + STIFF)
    methods = '["equivalent-forces", "spectral", "history"]'
    history = '[history]\nrecords = ["sine-1.csv", "sine-2.csv", "sine-3.csv"]\n'
    save(folder, "tower.toml", TOWER.replace('["spectral"]', methods) + history)
    eurocode = SCHOOL.replace("Aracati, CE", "Lisboa").replace("nbr15421:2006", "ec8:pt")
    save(folder, "eurocode.toml", eurocode.replace('system = "concrete-frame-ordinary"', "q = 1.5") + STIFF)
    asce = SCHOOL.replace('place = "Aracati, CE"', 'ss = "0.5 g"\ns1 = "0.2 g"')
    save(
        folder,
        "asce.toml",
        asce.replace("nbr15421:2006", "asce7:2005").replace("ordinary", "special") + STIFF,
    )
    for number, period_s in enumerate((0.4, 0.9, 1.7), 1):
        save(folder, f"sine-{number}.csv", sine_record(period_s))
    Image.new("RGB", (1000, 1000), "white").save(folder / "map.png")
    save(
        folder,
        "points.csv",
        "x_px,y_px,lon,lat\n100,100,-70,0\n100,700,-70,-30\n600,700,-45,-30\n602,99,-45,0\n",
    )
    save(
        folder,
        "lines.csv",
        "line,ag_g,x_px,y_px\n1,0.05,200,0\n1,0.05,200,999\n2,0.10,120,0\n2,0.10,120,999\n",
    )
    save(folder, "lopsided.toml", SCHOOL.partition("[[storeys]]")[0] + LOPSIDED)
    save(folder / "study", "small.toml", SMALL_STUDY)
    return folder


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_shows_what_it_did(name, inputs, run, monkeypatch):
    monkeypatch.chdir(inputs)
    monkeypatch.setenv("COLUMNS", "400")
    with figures_described():
        status, summary, _ = run(*shlex.split(COMMANDS[name]), "--out", f"out-{name}")
    assert status in (0, 1), _
    actual = transcript(COMMANDS[name], status, summary, inputs / f"out-{name}")
    report = actual.partition("# Report\n")[2].partition("\n\n# ")[0]
    for figure in PUBLISHED.get(name, ()):
        assert figure in report
    path = EXPECTED / f"{name}.txt"
    if os.environ.get("ABALO_REWRITE_SNAPSHOTS"):
        path.write_text(actual, encoding="utf-8")
    assert differences(path.read_text(encoding="utf-8"), actual)[:5] == []


@pytest.mark.parametrize(
    ("actual", "is_same"),
    [
        ("| drift | 0.01197 | 0.045 | 1e-12 |", True),
        ("| drift | 0.01196 | 0.046 | 0 |", False),
        ("| drift | 0.045 | 0.01196 | 0 |", False),
        ("| drift | 0.001196 | 0.045 | 0 |", False),
        ("| Drift | 0.01196 | 0.045 | 0 |", False),
        ("", False),
    ],
)
def test_only_rounding_passes_for_the_same(actual, is_same):
    assert (differences("| drift | 0.01196 | 0.045 | 0 |", actual) == []) == is_same
