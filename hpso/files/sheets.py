"""CSV text, workbooks and DataFrames as one thing: numbered rows of text cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

from hpso.core import limits
from hpso.core.errors import InputError
from hpso.files.source import Located

SEPARATORS = ",;\t|"


class Row(NamedTuple):
    place: str  # "line 3" or "sheet Jobs, row 3"
    cells: list[str]  # without the empty ones at the end

    def __call__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    title: str
    rows: list[Row]  # those that are not blank
    decimal_mark: str = "."  # "" if the file leaves open whether 1.234 is a thousand


def label(cell: str) -> str:
    """A name as it is compared: in one case, with single spaces and no closing full stop."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".")


def _text(value: Any) -> str:
    if isinstance(value, float):  # 15 digits, as spreadsheets keep them, so that 0.1 + 0.2 is 0.3
        return "" if value != value else f"{value:.15g}"
    return "" if value is None else " ".join(str(value).split())


def _rows(numbered: Iterable[tuple[str, Iterable[Any]]]) -> list[Row]:
    rows, count = [], 0
    for place, values in numbered:
        cells = [_text(value) for value in values]
        count = limits.within(count + max(1, len(cells)), limits.NUMBERS, "cells or more")
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(place, cells))
    return rows


def from_csv(text: str, separator: str, strict: bool = False) -> Sheet:
    """Split at `separator`; a space stands for any run of white space. `strict` refuses stray quotes."""
    source = io.StringIO(re.sub(r"[ \t]+", " ", text) if separator == " " else text)
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        rows = _rows((f"line {reader.line_num}", cells) for cells in reader)
    except csv.Error as error:
        raise Located(f"line {reader.line_num}: {error}; is a quote on this or an earlier line not closed?") from None
    decimals = (re.fullmatch(r"\d+([.,])(\d\d?|\d{4,})", cell) for row in rows for cell in row.cells)
    marks = {match[1] for match in decimals if match} or ({""} if separator in ";\t" else {"."})
    return Sheet("", [row for row in rows if label(row.cells[0]) != "sep="], marks.pop() if len(marks) == 1 else "")


def from_workbook(data: bytes) -> list[Sheet]:
    """The visible sheets, with the values that formulas had when the workbook was saved."""
    import openpyxl

    sheets = []
    try:
        for page in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            page.reset_dimensions()  # some programs write wrong ones
            if page.sheet_state == "visible":
                numbered = enumerate(page.iter_rows(values_only=True), 1)
                sheets.append(Sheet(page.title, _rows((f"sheet {page.title}, row {k}", row) for k, row in numbered)))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a bad file
        raise InputError(f"the workbook is damaged: {error}") from None
    return [sheet for sheet in sheets if sheet.rows]


def from_frame(frame: Any) -> Sheet:
    """A DataFrame, with its index as a column if that has a name or holds text."""
    limits.within(frame.size, limits.NUMBERS, "cells")
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet("", _rows([("the columns", frame.columns), *((f"row {k}", row) for k, row in enumerate(values, 1))]))
