import csv
import io

import pytest
from support import save

import abalo

# Cc = 1000·0.7·2/1000 = 1.4 before any change, and Is0 = 2.5·0.1·1.2/3 = 0.1.
STOREY = {"id": "A", "storey": 1, "height_m": 3, "weight_kn": 1000, "fc_mpa": 20, "ac1_m2": 0, "ac2_m2": 2}
STOREY |= {"sd": 1, "td": 1, "use": "I", "soil": "C", "zone": 2}


@pytest.fixture
def screen(tmp_path):
    """Screens an inventory whose rows are changes to one plain storey. None leaves a cell blank."""

    def call(*changes, code="nbr15421:2006", **options):
        rows, text = [STOREY | change for change in changes or [{}]], io.StringIO()
        writer = csv.DictWriter(text, {name: None for row in rows for name in row})
        writer.writeheader()
        writer.writerows(rows)
        return abalo.screen(save(tmp_path, "stock.csv", text.getvalue()), code=code, **options)

    return call


@pytest.fixture
def one(screen):
    return lambda *changes, **options: screen(*changes, **options).buildings[0]
