"""The tables of a Markdown page. A Markdown library would drop the extra cells of a row that has slipped."""

import html
import re
from collections.abc import Iterator

from nrpkit.toolkit import at_most, folded, unknown
from nrpkit_plugins.planning.reader.cells import priority_in
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.sources.sheet import MOST_CELLS, MOST_ROWS, Row, Sheet, tidy

_RULE = re.compile(r"\|?+[ \t]*+:?-++:?[ \t]*+(\|[ \t]*+:?-++:?[ \t]*+)++\|?")
_LINK = re.compile(r"!?\[([^\[\]]{0,500})\]\([^()]{0,1000}\)")
_EMPHASIS = re.compile(r"\*\*|__|~~|`|</?(?:b|i|s|del|em|strong|code|sub|sup|span|a|p|div|center)\b[^<>]{0,300}>")
_LONGEST_CELL = 100_000


def recognises(text: str) -> bool:
    return next(_tables(text[:2_000_000]), None) is not None


def read(text: str, wanted: str | None, log: Log) -> list[Sheet]:
    """Return each table, named after the heading above it, or only those under the heading `wanted`."""
    at_most(text.count("|"), MOST_CELLS, f"cells in {log.file}")
    at_most(text.count("\n") + text.count("\r"), 10 * MOST_ROWS, f"lines in {log.file}")

    sheets: list[Sheet] = []
    row_count = 0
    for headings, lines in _tables(text):
        row_count += len(lines)
        at_most(row_count, MOST_ROWS, f"rows in {log.file}")
        sheets.append(_sheet(headings, lines, default_name=f"table {len(sheets) + 1}"))
    if wanted is None:
        return sheets

    chosen = [sheet for sheet in sheets if folded(sheet.name or "") == folded(wanted)]
    if not chosen:
        raise unknown(f"table in {log.file} under the heading", wanted, (sheet.name or "" for sheet in sheets))
    return chosen


def _sheet(headings: list[str], lines: list[tuple[int, str]], *, default_name: str) -> Sheet:
    """A heading such as "Done" or "Must have" speaks for all the rows of its table."""
    heading = headings[-1] if headings else ""
    finished = any(folded(part) in WORDS["done"] for part in re.split(r"[()\[\]:–—]| - ", heading))
    priority = next(filter(None, map(priority_in, reversed(headings))), "")

    rows = [_row(number, line, finished=finished, priority=priority) for number, line in lines]
    filled = [row for row in rows if any(row.cells)]
    return Sheet(filled, name=heading or default_name, separator="|", section=True)


def _tables(text: str) -> Iterator[tuple[list[str], list[tuple[int, str]]]]:
    """Yield the headings that each table stands under, and its numbered lines without the rule under its header."""
    headings: dict[int, str] = {}
    table: list[tuple[int, str]] = []
    previous = ""
    in_code_block = False
    for number, line in enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text + "\n")), 1):
        is_rule = _RULE.fullmatch(line)
        if table and not line:
            pass  # An empty line does not end a table for those who typed it.
        elif table and "|" in line and not is_rule:
            table.append((number, line))
        elif is_rule and "|" in previous and not in_code_block:
            # The previous line is a header. If it was taken for the last row of another table, that ends before it.
            if len(table) > 1:
                yield list(headings.values()), table[:-1]
            table = [(number - 1, previous)]
        else:
            if table:
                yield list(headings.values()), table
            table = []
            if line.startswith(("```", "~~~")):
                in_code_block = not in_code_block
            if not in_code_block and (marks := re.match(r"(#{1,6}) ", line)):
                level = len(marks[1])
                headings = {above: title for above, title in headings.items() if above < level}
                headings[level] = _plain(line.strip("# ")[:200])
        previous = line
    if table:
        yield list(headings.values()), table


def _row(number: int, line: str, *, finished: bool, priority: str) -> Row:
    cells = [cell.strip() for cell in re.split(r"(?<!\\)\|", line.removeprefix("|"))]
    if len(cells) > 1 and not cells[-1]:
        cells.pop()
    struck = any(re.fullmatch(r"~~.+~~|~[^~]+~", cell) for cell in cells[:2])
    return Row(number, [_plain(cell) for cell in cells], struck=finished or struck, priority=priority)


def _plain(cell: str) -> str:
    """Return a cell's text as the page shows it."""
    if len(cell) > _LONGEST_CELL:
        return tidy(cell)

    # What is struck out beside other text has been replaced by it.
    cell = re.sub(r"~~[^~]{1,200}~~", "", cell).strip() or cell
    cell = re.sub(r"<br ?/?>", "\n", cell)
    cell = _LINK.sub(r"\1", cell)
    cell = _EMPHASIS.sub("", cell)
    in_italics = len(cell) > 2 and cell[0] == cell[-1] and cell[0] in "*_"
    if in_italics:
        cell = cell[1:-1]

    cell = re.sub(r"\\([|*_#\[\]<>.-])", r"\1", cell)
    cell = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), cell)
    return tidy(cell)
