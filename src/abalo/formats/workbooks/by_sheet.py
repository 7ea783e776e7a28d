"""A workbook whose sheets are read one at a time, for a reader that needs a few out of many."""

from abalo.core.notes import InputError, Where
from abalo.formats.workbooks import loading, read_workbook, refusing_damage, restored, xlsx
from abalo.formats.workbooks.loading import Grid
from abalo.formats.workbooks.package import Allowance, unpack


class Sheets:
    """The visible sheets of a workbook. Only those that are asked for count towards `most_cells`.

    A workbook of another kind than XLSX is read whole.
    """

    def __init__(self, data: bytes, where: Where, most_cells: int) -> None:
        self._allowance = Allowance(where, most_cells)
        self._cells_left = most_cells
        self._grids: dict[str, Grid] = {}
        self._survey: xlsx.Survey | None = None
        with refusing_damage(where):
            parts = unpack(data, self._allowance) if data.startswith(b"PK") else {}
            if xlsx.BOOK in parts:
                self._survey = xlsx.Survey(parts, self._allowance)
                self._book = loading.open_book(data)
                self.names = loading.visible_sheets(self._book)
            else:
                self._grids = read_workbook(data, where, most_cells).cells
                self.names = list(self._grids)

    def first_text(self, name: str) -> str:
        """Return what the first filled cell of a sheet holds, if possible without reading the rest."""
        if self._survey is not None:
            with refusing_damage(self._allowance.where):
                text = self._survey.first_text(name)
            if text is not None:
                return text
        for row in self.cells(name):
            for cell in row:
                if cell != "":
                    return str(cell)
        return ""

    def cells(self, name: str) -> Grid:
        """Return the cells of a sheet."""
        if name not in self._grids and self._survey is not None:
            where = self._allowance.where
            with refusing_damage(where):
                lost = self._survey.lost_cells(name)
                sheet = loading.load_sheet(self._book, name, self._cells_left)
            if sheet is None:
                raise InputError("workbook-too-large", where, limit=self._allowance.most_cells)
            grid, _ = sheet
            self._cells_left -= sum(map(len, grid))
            self._grids[name] = restored(grid, lost)
        return self._grids[name]
