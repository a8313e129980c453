"""A text file of numbers, cut into one block of lines for each instance."""

import re
from typing import NamedTuple

from hpso.core import limits
from hpso.core.errors import InputError
from hpso.files.source import NUMBER, Located, at, parse_number


class Line(NamedTuple):
    number: int
    words: list[str]
    sheet_row: str = ""  # its place, if it comes from a workbook

    @property
    def place(self) -> str:
        return self.sheet_row or f"line {self.number}"

    def wholes(self, what: str) -> list[int]:
        with at(self.place):
            return [limits.whole(parse_number(word, what), what) for word in self.words]


class Block(NamedTuple):
    name: str | None
    header: Line
    rows: list[Line]
    ends_abruptly: bool = False  # the file stops on the last row, with no line end

    def size(self) -> tuple[int, int]:
        """The jobs and machines that the header declares."""
        counts = Line(self.header.number, self.header.words[:2]).wholes("a count in the header")
        with at(self.header.place):
            if len(counts) < 2 or 0 in counts:
                raise InputError("expected a header with the numbers of jobs and machines")
            limits.within(counts[0], limits.OPERATIONS, "jobs")
            return counts[0], limits.within(counts[1], limits.MACHINES, "machines")

    def need_rows(self, count: int) -> None:
        if len(self.rows) < count:
            last = [self.header, *self.rows][-1]
            raise Located(f"{last.place}: the instance is truncated: it has {len(self.rows)} of {count} rows")
        if len(self.rows) > count:
            raise Located(f"{self.rows[count].place}: the header promises {count} rows, but more follow")


def split_lines(text: str) -> list[Line]:
    """The lines that hold anything, in words. Spreadsheets' commas, semicolons and quotes separate too."""
    # Commas are decimal marks if something else parts the first row of numbers.
    first = re.search(r'^[ \t"]*\d[\d."]*[ \t"]*([,;|]|(?<=[ \t])\d)[-\d.,;|" \t]*$', text, re.MULTILINE)
    separators = '";|,' if first and first[1] == "," else '";|'
    text = text.translate(dict.fromkeys(map(ord, separators), " "))
    lines = (Line(number, line.split()) for number, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if "".join(line.words[:1]).strip(",")]


def is_numeric(line: Line) -> bool:
    """Mostly numbers, so that one mistyped is reported and not skipped as prose."""
    words = line.words[:9]
    return not words[0].startswith("#") and 2 * sum(bool(NUMBER.fullmatch(word)) for word in words) > len(words)


def split_blocks(text: str) -> list[Block]:
    """Each block is a header and its rows. Titles, descriptions and comments lie between blocks."""
    blocks: list[Block] = []
    lines, name, prose, commented = split_lines(text), None, None, False
    named = [i for i, line in enumerate(lines) if len(line.words) == 2 and line.words[0].lower() == "instance"]
    for line in lines[named[0] if named else 0 :]:
        words = line.words
        line = line._replace(words=words[: next((k for k, word in enumerate(words) if k and word[0] == "#"), None)])
        if not is_numeric(line):
            bare = [word for word in words if word != "#"]
            if len(bare) == 2 and bare[0].lower() == "instance":
                name = bare[1]
            elif len(words) == 1 and words[0][0].isalpha() and not named:
                name = words[0]
            commented = commented or words[0].startswith("#")
            prose = prose if words[0].startswith("#") else prose or line
            continue
        if not blocks or (len(line.words) in (2, 3) and (prose or commented) and _may_end(blocks[-1], named)):
            blocks.append(Block(name, line, []))
            name = None
        elif prose:
            raise Located(f"{prose.place}: expected numbers, not {' '.join(prose.words)[:40]!r}")
        else:
            blocks[-1].rows.append(line)
        prose, commented = None, False
    if blocks and blocks[-1].rows and blocks[-1].rows[-1].number > text.count("\n"):
        blocks[-1] = blocks[-1]._replace(ends_abruptly=True)
    return blocks


def _may_end(block: Block, named: list[int]) -> bool:
    return bool(named) or (block.header.words[0].isdigit() and len(block.rows) >= int(block.header.words[0][:9]))


def first_machine(machines: list[tuple[Line, list[int]]], declared: int, usual: int) -> int:
    """Whether these rows count machines from 0 or from 1. If they cannot tell, only labels depend on it."""
    zero = next((line for line, row in machines if 0 in row), None)
    for line, row in machines:
        if max(row) > declared:
            raise Located(f"{line.place}: machine {max(row)} is named, but the header declares {declared}")
        if zero and declared in row:
            cause = f"machine {declared} of {declared} counts from 1, but {zero.place} has a machine 0"
            raise Located(f"{line.place}: mixed numbering: {cause}")
    return 0 if zero else 1 if any(declared in row for _, row in machines) else usual
