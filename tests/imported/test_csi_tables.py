"""Titled tables with units, as SAP2000 and ETABS write them."""

import io
from datetime import date

import openpyxl
import pytest
from csi_tables import ETABS, SAP, tables_in, workbook
from csi_tables import read as read_model
from fuzzing import fuzz
from support import save

from abalo import InputError
from abalo.subjects.imported.csi_tables import tables, units
from abalo.subjects.imported.csi_tables.tables import is_sap_text, program_of

PASTED = "TABLE:  Story Forces\t\t\nStory\tVX\tT\n\ttonf\tkgf-cm\nTérreo\t1,5\t200\n"


@pytest.mark.parametrize(
    ("unit", "kind", "size"),
    [
        ("kN-s²/m⁴", units.DENSITY, 1),
        ("kg/m³", units.DENSITY, 1e-3),
        ("Tonf-s2/m", units.MASS, 9.80665),
        ("kgf/cm²", units.PER_AREA, 98.0665),
        ("kN/m/m²", units.PER_VOLUME, 1),
        ("KN-m/rad", units.MOMENT, 1),
        # NIST SP 811, appendix B.
        ("kip-ft", units.MOMENT, 1.355818),
        ("lb/in²", units.PER_AREA, 6.894757),
        ("%", units.NUMBER, 0.01),
    ],
)
def test_a_unit_has_its_size(unit, kind, size):
    assert units.unit_size(unit, kind) == pytest.approx(size, rel=1e-6)


def test_a_pasted_table_has_units_and_decimal_commas():
    pasted = tables_in(PASTED)
    (row,) = pasted.rows("story forces")
    assert (row.text("STORY"), row.where.row) == ("Térreo", 4)
    assert row.number(("Shear X", "V X"), units.FORCE) == pytest.approx(1.5 * 9.80665)
    assert row.number("T", units.MOMENT) == pytest.approx(2 * 9.80665e-3)
    assert (program_of(pasted), is_sap_text(PASTED)) == ("ETABS", False)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (PASTED.replace("\ttonf\tkgf-cm\n", ""), "table-no-unit"),
        (PASTED.replace("tonf", "m"), "table-no-unit"),
        (PASTED + "Base\t1.500\t0\n", "table-two-marks"),
        (PASTED.replace("1,5", "C:\\secret"), "table-not-number"),
        (PASTED.replace("1,5", ""), "table-lacks-column"),
    ],
)
def test_a_doubtful_number_is_refused_and_not_quoted(text, code):
    with pytest.raises(InputError) as refusal:
        tables_in(text).rows("Story Forces")[0].number("VX", units.FORCE)
    assert refusal.value.code == code
    assert "secret" not in str(refusal.value)


def test_names_that_excel_made_numbers_or_dates_stay_apart():
    book = openpyxl.Workbook()
    for row in (["TABLE:  Joints"], ["Name"], [], [7.0], ["7"], [date(2024, 1, 2)], [date(2024, 2, 1)]):
        book.active.append(row)
    content = io.BytesIO()
    book.save(content)
    names = [row.text("Name") for row in tables_in(content.getvalue()).rows("Joints")]
    assert names[:2] == ["7", "7"]
    assert len(set(names)) == 3


def test_only_the_sheets_that_are_asked_for_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(tables, "MOST_CELLS", 2000)
    book = tables_in({"Small": ["A", "", "1"], "Large": ["A", *[""] * 2000, "1"]})
    assert book.rows("Small")[0].number("A") == 1
    with pytest.raises(InputError, match="A2003"):
        book.rows("Large")


def test_the_layout_of_version_6_is_refused_by_name():
    text = "; File saved\n\nSYSTEM\n  DOF=UX,UY,UZ  LENGTH=m  FORCE=KN\n\nJOINT\n  1  X=0  Y=0  Z=0\n"
    assert is_sap_text(text)
    with pytest.raises(InputError, match="version 6"):
        tables_in(text)


@pytest.mark.parametrize("content", [SAP.encode(), workbook(ETABS)], ids=["text", "workbook"])
def test_a_damaged_file_is_read_or_clearly_refused(tmp_path, content):
    models = fuzz(lambda path: read_model(path.read_bytes()), save(tmp_path, "model", content), 60)
    assert models
    for imported in models:
        assert "ana" not in [word for omission in imported.left_out for word in omission.name.split("\\")]
