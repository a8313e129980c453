"""Telling formats apart by their content, and refusing those of other problems."""

import functools
import re
import warnings

from hpso.core.errors import InputError, unknown
from hpso.core.result import Instance
from hpso.files import cicirello, json_formats, sheets, tables
from hpso.files.blocks import Block, split_blocks
from hpso.files.flexible_text import read_fjs, spans
from hpso.files.jobshop_text import TAILLARD, block_of_sheets, read_pairs, read_two_matrices, reflow, taillard_blocks
from hpso.files.json_formats import Entry
from hpso.files.sheets import Sheet
from hpso.files.source import Located, at, decode, is_workbook, unsolved

FORMATS = ("orlib", "taillard", "two-matrix", "fjs", "cicirello", "json", "table")
_OTHER_PROBLEMS = {
    r"ilog_csv_format": ("a MaScLib instance", "it has time windows, setup costs and jobs that may be rejected"),
    r"number of families": ("a single machine with family setups", "its objective and first setup are not stated"),
    r"usable_machines|machine\W+runspeed|\A\W*0_0\W+0_1\W": (
        "one of the three tables of a shop with machine speeds",
        "its tasks may run in parallel, and its durations are fractions",
    ),
}


def entries(data: bytes, name: str, format: str | None, encoding: str | None, setup: Sheet | None) -> list[Entry]:
    """The instances in a file, each read only when it is picked."""
    format = format and format.lower()
    if format and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if is_workbook(data):
        return _workbook_entries(sheets.from_workbook(data), name, format, setup)
    return _text_entries(decode(data, encoding), name, format, setup)


def _table_sheet(text: str) -> Sheet | None:
    """The text as a sheet, split at whichever separator gives it a header."""
    head = "\n".join(text.split("\n", 200)[:200])[:50_000]
    for separator in sheets.SEPARATORS + " ":
        table = tables.find_table(sheets.from_csv(head, separator))
        if table and (separator != " " or len(table.columns) == len(table.header.cells)):  # not mere prose
            return sheets.from_csv(text, separator, strict=True)
    return None


def sheet_entry(sheet: Sheet, name: str, setup: Sheet | None) -> Entry:
    table = tables.find_table(sheet)
    if not table:
        tables.explain_missing_column(sheet)
        raise InputError("no row heads a table of job, machine and duration, or of job, processing time and due date")
    return name, functools.partial(tables.read_table, table, name, setup)


def refuse_setup(setup: Sheet | None) -> None:
    if setup:
        raise InputError("a separate setup matrix goes only with a table of jobs for one machine")


def _text_entries(text: str, name: str, format: str | None, setup: Sheet | None) -> list[Entry]:
    head = text[:5000]
    marked = head.lstrip().startswith("{") or TAILLARD.search(head)
    if (format == "table" or not (format or marked)) and (sheet := _table_sheet(text)):
        return [sheet_entry(sheet, name, setup)]
    refuse_setup(setup)
    if format == "json" or (not format and re.match(r"\s*(\{|\[\s*[\[{\d\]])", head)):
        return json_formats.entries(text, name)
    for mark, (what, why) in _OTHER_PROBLEMS.items():
        if re.search(mark, head, re.IGNORECASE):
            raise unsolved(what, why)
    if format == "cicirello" or (not format and cicirello.MARK.search(head)):
        return [(name, functools.partial(cicirello.read_cicirello, text, name))]
    if format in (None, "taillard") and TAILLARD.search(head):
        blocks, format = taillard_blocks(text), "taillard"
    else:
        blocks = [] if format == "table" else _blocks_or_explain(text)
    if not blocks:
        _explain_table(text)
        raise InputError(f"no instance is recognised; the formats are {', '.join(FORMATS)}")
    titles = [name] if len(blocks) == 1 else [block.name or f"{name}-{k}" for k, block in enumerate(blocks, 1)]
    return [(title, functools.partial(_read_block, block, title, format)) for title, block in zip(titles, blocks)]


def _explain_table(text: str) -> None:
    for separator in sheets.SEPARATORS:
        tables.explain_missing_column(sheets.from_csv("\n".join(text[:5000].split("\n")[:10]), separator))


def _blocks_or_explain(text: str) -> list[Block]:
    """Rows of numbers under named columns are a table that lacks one, and no other format."""
    if not re.search(r"^\W*\d+\W+\d+(\W+[\d.]+)?\W*\n\W*\d+(\W+\d+){3}", text[:5000], re.MULTILINE):
        _explain_table(text)
    return split_blocks(text)


def _workbook_entries(book: list[Sheet], name: str, format: str | None, setup: Sheet | None) -> list[Entry]:
    def titled(*words: str) -> Sheet | None:
        return next((sheet for sheet in book if any(word in sheets.label(sheet.title) for word in words)), None)

    if with_tables := [sheet for sheet in book if format in (None, "table") and tables.find_table(sheet)]:
        beside = titled("setup", "set-up", "changeover")
        setup = setup or (beside if beside not in with_tables else None)
        if unused := [sheet.title for sheet in book if sheet not in with_tables and sheet is not beside]:
            warnings.warn(
                f"ignoring the sheets {', '.join(unused)}; a setup matrix goes on one named setup", stacklevel=2
            )
        return [sheet_entry(sheet, name if len(with_tables) == 1 else sheet.title, setup) for sheet in with_tables]
    machines, durations = titled("machine"), titled("time", "duration")
    if machines and durations and machines is not durations:
        refuse_setup(setup)
        return [(name, functools.partial(read_two_matrices, block_of_sheets(durations, machines), name))]
    if not book:
        raise InputError("the workbook is empty")
    lines = {int(row.place.split()[-1]): "\t".join(row.cells) for row in book[0].rows}  # a text format, pasted
    return _text_entries("".join(lines.get(k, "") + "\n" for k in range(1, max(lines) + 1)), name, format, setup)


def _read_block(block: Block, name: str, format: str | None) -> Instance:
    if not format:
        with at(block.header.place):
            _refuse_other_problems(block)
    (n, m), rows = block.size(), block.rows
    if format == "orlib":
        return read_pairs(reflow(block, n, 2 * m), name, trusted=True)
    if format in ("taillard", "two-matrix"):
        return read_two_matrices(reflow(block, 2 * n, m) if format == "two-matrix" else block, name)
    flexible = sum(spans(row) is not None for row in rows)
    if format == "fjs" or (len(block.header.words) == 3 and (2 * flexible >= len(rows) or len(rows) < n)):
        return read_fjs(block, name)
    if len(rows) > n and 2 * sum(len(row.words) == m for row in rows) > len(rows):
        return read_two_matrices(block, name)
    if reflow(block, n, 2 * m) is not block:
        raise Located(
            f"{block.header.place}: the rows are not as the header says; give the format, orlib or two-matrix"
        )
    if len(block.header.words) > 2:
        raise Located(f"{block.header.place}: expected a header of two numbers, jobs and machines")
    try:
        as_pairs = read_pairs(block, name)
    except InputError:
        if 2 * flexible > len(rows):
            return read_fjs(block, name)
        raise
    try:
        read_fjs(block, name)
    except InputError:
        return as_pairs
    raise InputError("this is valid both as a job shop and as a flexible one; give the format, orlib or fjs")


def _refuse_other_problems(block: Block) -> None:
    header, rows = block.header.words, block.rows
    if len(header) == 1 and len(rows) > 1 and len(rows[0].words) == 1 and len(rows[1].words) == 3:
        raise unsolved("OR-Library's common due date set", "the due date is not in the file")
    if len(header) > 6 and len(rows) > 1 and all(len(row.words) == len(header) for row in rows[:-1]):
        why = "it has no header, so its size is unknown (if it is a job shop, begin with its jobs and machines)"
        raise unsolved("like OR-Library's weighted tardiness set", why)
    if len(header) not in (2, 3) or not all(word.isdecimal() and len(word) < 9 for word in header[:2]):
        return
    a, b = int(header[0]), int(header[1])
    if len(header) == 3 and b and len(rows) == a + b and all(len(row.words) in (2, 3) for row in rows[:b]):
        raise unsolved("a flexible shop with a precedence graph", "hpso's parts are chains, as in .fjs files")
    found = [spans(row) for row in rows[:a]]
    if len(rows) > a and all(found) and len(rows[a].words) == sum(len(operations or ()) for operations in found):
        raise unsolved("a flexible shop with setups between operations", "hpso's setups are between parts")
