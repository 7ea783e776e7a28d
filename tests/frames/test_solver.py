import json

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from support import refused, save
from towers import tower

from abalo.core.notes import Notes
from abalo.structures.frame.solver import factorise
from abalo.structures.frame.system import System
from abalo.subjects.frame.files import open_model, read_model


def braced():
    data = tower(5, 5, 6)
    data["members"] += [
        {"id": f"b{n}", "i": n, "j": n + 26, "section": "beam", "type": "brace"} for n in range(1, 149, 5)
    ]
    return data


def system(folder, data):
    path = save(folder, "model.json", json.dumps(data))
    return System(read_model(open_model(path, Notes()), path, Notes()).frame)


@pytest.mark.parametrize(
    ("data", "route"),
    [
        (tower(5, 5, 6), "_Halved"),
        (braced(), "_Layered"),
        (tower(12, 12, 3, True), "Fronts"),
        (tower(2, 1, 40), "SuperLU"),
    ],
)
def test_every_route_agrees_with_a_general_solver_and_finds_a_mechanism(tmp_path, data, route):
    found = system(tmp_path, data)
    assert type(found.solve.__self__).__name__ == route
    loads = np.random.default_rng(1).standard_normal((len(found.mass), 3))
    wanted = spsolve(found.stiffness.tocsc(), loads)
    assert np.abs(found.solve(loads) - wanted).max() < 1e-8 * np.abs(wanted).max()
    assert np.abs(found.solve(loads[:, 0]) - wanted[:, 0]).max() < 1e-8 * np.abs(wanted).max()
    with refused("mechanism", "direction y"):
        system(
            tmp_path, data | {"supports": [one | {"fixed": [1, 0, 1, 1, 1, 1]} for one in data["supports"]]}
        )
    # A matrix that is not positive tells a structure that buckles.
    softened = found.stiffness - sparse.diags_array(2 * found.least * found.stiffness.diagonal())
    with pytest.raises(np.linalg.LinAlgError):
        factorise(softened, found.free // 6)
