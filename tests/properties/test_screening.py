from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support import save

import abalo
from abalo.screening.capacity import METHODS

BUILDINGS = 20


@pytest.fixture
def stock(random):
    """Rows of an inventory. Some buildings have short columns."""
    rows = []
    for number in range(BUILDINGS):
        whole = {"id": f"B{number}", "fc_mpa": random.uniform(12, 35), "sd": random.uniform(0.6, 1)}
        whole |= {"td": random.choice([0.7, 0.8, 0.9]), "use": random.choice(["I", "II"])}
        whole |= {"soil": random.choice(list("ABCD")), "zone": random.integers(4)}
        short = random.random() < 0.3
        for storey in range(1, random.integers(2, 8)):
            own = {"storey": storey, "height_m": 3, "weight_kn": random.uniform(1500, 4000)}
            own |= {"ac1_m2": random.uniform(0, 1), "ac2_m2": random.uniform(0.5, 2)}
            rows.append(whole | own | {"asc_m2": short * random.uniform(0.1, 0.4)})
    return rows


@pytest.fixture
def screen(tmp_path, seed):
    method = METHODS[-seed % len(METHODS)]

    def call(rows):
        cells = (
            [f"{one:.7f}" if isinstance(one, float) else str(one) for one in row.values()] for row in rows
        )
        path = save(tmp_path, "stock.csv", "\n".join(map(",".join, [rows[0], *cells])))
        found = abalo.screen(path, code="nbr15421:2006", method=method).buildings
        assert all(one.rank for one in found)
        return {one.id: replace(one, row=None) for one in found}

    return call


def test_a_building_is_judged_alike_in_any_order_and_any_company(screen, stock, random):
    before = screen(stock)
    assert screen([stock[row] for row in random.permutation(len(stock))]) == before
    for name, one in screen([row for row in stock if row["id"] < "B2"]).items():
        assert (one.is_index, one.is0_index) == (before[name].is_index, before[name].is0_index)


def test_a_stronger_lighter_or_better_kept_building_never_ranks_worse(screen, stock, random):
    before, better = screen(stock), {"fc_mpa": 1.2, "ac1_m2": 1.5, "ac2_m2": 1.5, "weight_kn": 0.8, "sd": 1.1}
    for (key, factor), name in zip(better.items(), random.permutation(list(before)), strict=False):
        after = screen([row | {key: factor * row[key]} if row["id"] == name else row for row in stock])[name]
        assert after.is_index > before[name].is_index and after.is0_index == before[name].is0_index
        assert after.rank >= before[name].rank and after.reserve_percent > before[name].reserve_percent


def test_two_buildings_side_by_side_have_the_index_of_one(screen, stock):
    sizes = ("weight_kn", "ac1_m2", "ac2_m2", "asc_m2")
    doubled = screen([row | {key: 2 * row[key] for key in sizes} for row in stock])
    for name, one in screen(stock).items():
        assert doubled[name].is_index == approx(one.is_index, rel=1e-5)


def test_a_worse_site_never_lowers_the_demand(screen, stock):
    before = screen(stock)
    after = screen([row | {"zone": row["zone"] + 1, "soil": chr(ord(row["soil"]) + 1)} for row in stock])
    changes = np.array([after[name].is0_index - one.is0_index for name, one in before.items()])
    assert changes.min() >= 0 and changes.max() > 0
