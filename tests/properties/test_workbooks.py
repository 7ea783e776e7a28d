import io

import openpyxl

from abalo.reports.document import Column, Table
from abalo.reports.workbook import render_xlsx


def test_a_row_reads_the_same_early_and_late_in_a_long_table(random):
    """XlsxWriter writes the first rows, and we write the rest."""
    letters = [*"aç=<&>'", "\x01", "\x0b", "\x1f", "\uffff"]
    names = ["".join(random.choice(letters, 8)) for _ in range(200)]
    numbers = random.uniform(-1e3, 1e3, 200).round(6).tolist()
    content = render_xlsx([Table("Long", [Column("Name", 2 * names), Column("Value", 2 * numbers)])])
    rows = list(openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(min_row=4, values_only=True))
    assert rows[200:] == rows[:200]
    assert [value for _, value in rows] == 2 * numbers
