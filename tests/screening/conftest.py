import csv
import io

import pytest
from support import STOREY, save

import abalo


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
