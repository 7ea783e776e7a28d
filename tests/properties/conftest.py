"""Laws of physics and symmetries, over seeded random inputs. ABALO_SEEDS asks for more draws of each."""

import os

import numpy as np
import pytest


@pytest.fixture(params=range(int(os.environ.get("ABALO_SEEDS", "2"))), ids="seed{}".format)
def seed(request):
    return request.param


@pytest.fixture
def random(seed):
    return np.random.default_rng(seed)
