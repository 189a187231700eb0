"""Writes tables as XLSX and CSV. Text stays text, whatever it starts with."""

import csv
import io
import re
from collections.abc import Sequence

from ceap_gui.files.pasted import as_spreadsheet_text
from ceap_gui.model.numbers import exact
from ceap_gui.present.table import Cell, Table

# What XML cannot hold is written as _x0007_, which spreadsheets read back.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def xlsx_bytes(tables: Sequence[Table]) -> bytes:
    """One sheet per table."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for table in tables:
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", "", table.title)[:31])
        titles = [column.title for column in table.columns]
        for index, title in enumerate(titles):
            widest = max([len(title), *(len(str(row[index] or "")) for row in table.rows[:100])])
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(widest + 3, 60)
        sheet.freeze_panes = "A2"
        for row in (titles, *table.rows):
            cells = []
            for value in row:
                # openpyxl would take text for a formula, and would cut a number to 16 digits.
                text = (
                    _NEEDS_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", value)
                    if isinstance(value, str)
                    else None
                    if value is None
                    else exact(value)
                )
                cell = WriteOnlyCell(sheet, text or None)
                if text:
                    cell.data_type = "s" if isinstance(value, str) else "n"
                if row is titles:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def csv_bytes(tables: Sequence[Table]) -> bytes:
    """One rectangle: the first column names each row's table, and the others are all the tables' columns."""

    def text(cell: Cell) -> str:
        return as_spreadsheet_text(cell) if isinstance(cell, str) else "" if cell is None else exact(cell)

    titles = list(dict.fromkeys(column.title for table in tables for column in table.columns))
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(text, ["Table", *titles]))
    for table in tables:
        for row in table.rows:
            cells = {column.title: cell for column, cell in zip(table.columns, row, strict=True)}
            writer.writerow([table.title, *(text(cells.get(title)) for title in titles)])
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles €
