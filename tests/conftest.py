import pytest
from support import SCHOOL, save

import abalo
from abalo.cli import main


@pytest.fixture(autouse=True)
def english_locale(monkeypatch):
    monkeypatch.setenv("LC_ALL", "en_GB.UTF-8")


@pytest.fixture
def school(tmp_path):
    """Checks the Aracati school, with changes to its file."""
    building = abalo.Building.read(save(tmp_path, "school.toml", SCHOOL))
    return lambda changes=None: abalo.check(building.replace(changes or {}))


@pytest.fixture
def run(capsys):
    """Runs the command line, and gives its status, output and messages."""

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def busy(tmp_path_factory):
    """A building that uses nearly every feature, and fails."""
    folder = tmp_path_factory.mktemp("busy")
    abalo.new("building", folder, lang="en")
    edges = [
        {"edge_a": {"y": 0.03 * n}, "edge_b": {"y": 0.01 * n}, "displacement": {"y": 0.02 * n}}
        for n in (1, 2, 3)
    ]
    starter = abalo.Building.read(folder / "building.toml")
    floor = {key: value for key, value in starter._data["storeys"][0].items() if key != "repeat"}
    floor |= {"height": 4.5, "wind_force": "60 kN", "storage_load": "900 kN"}
    floor["columns"] = [{"count": 8, "x": 0.25, "y": 0.5}, {"count": 4, "diameter": 0.3}]
    changes = {
        "name": '#panic("x") <b>Escola</b> $1$ =SUM(A1)',
        "site": {"at": [-5.19, -37.34], "ag": "0.13 g", "logs": ["sp01.csv"]},
        "design.code": "nbr15421:2023",
        "design.methods": ["minimum-forces", "equivalent-forces"],
        "design.system": {"x": "concrete-frame-ordinary", "y": "dual-special-frame-special-walls"},
        "design.irregularities": [2, 3],
        "project": {"author": "A. Engineer", "crea": "12345-D/CE", "art": "CE2026"},
        "plan": {"x": 15, "y": 10, "eccentricity": 0.5, "joint": 0.2, "neighbour_displacement": 0.05},
        "analysis": {"program": "TQS", "period": {"y": "0.9 s"}, "base_shear": {"y": "500 kN"}},
        "storeys": [floor | edge | {"name": f"=Floor {n}"} for n, edge in enumerate(edges, 1)],
        "parts": [{"name": "=Parapet", "weight": "12 kN", "level": 13.5, "ap": 2.5, "rp": 2.5, "ip": 1}],
    }
    return abalo.check(starter.replace(changes))
