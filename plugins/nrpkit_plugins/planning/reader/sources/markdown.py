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
    """Return each table, named after the heading above it."""
    at_most(text.count("|"), MOST_CELLS, f"cells in {log.file}")
    at_most(text.count("\n") + text.count("\r"), 10 * MOST_ROWS, f"lines in {log.file}")
    sheets: list[Sheet] = []
    count = 0
    for headings, lines in _tables(text):
        heading = headings[-1] if headings else ""
        at_most(count := count + len(lines), MOST_ROWS, f"rows in {log.file}")
        finished = not WORDS["done"].isdisjoint(map(folded, re.split(r"[()\[\]:–—]| - ", heading)))
        priority = next(filter(None, map(priority_in, reversed(headings))), "")
        rows = [_row(number, line, finished)._replace(priority=priority) for number, line in lines]
        rows = [row for row in rows if any(row.cells)]
        sheets.append(Sheet(rows, heading or f"table {len(sheets) + 1}", "|", section=True))
    if wanted is None:
        return sheets
    if not (chosen := [sheet for sheet in sheets if folded(sheet.name or "") == folded(wanted)]):
        raise unknown(f"table in {log.file} under the heading", wanted, (sheet.name or "" for sheet in sheets))
    return chosen


def _tables(text: str) -> Iterator[tuple[list[str], list[tuple[int, str]]]]:
    """Yield the headings that each table stands under, and its numbered lines without the rule under its header."""
    headings: dict[int, str] = {}
    previous = ""
    fenced = False
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text + "\n")), 1):
        # An empty line does not end a table for those who typed it.
        if lines and (not line or "|" in line) and not _RULE.fullmatch(line):
            if line:
                lines.append((number, line))
        elif not fenced and "|" in previous and _RULE.fullmatch(line):
            if lines[:-1]:
                yield list(headings.values()), lines[:-1]
            lines = [(number - 1, previous)]
        else:
            if lines:
                yield list(headings.values()), lines
            lines = []
            fenced = fenced != line.startswith(("```", "~~~"))
            if not fenced and (marks := re.match(r"#{1,6} ", line)):
                headings = {level: above for level, above in headings.items() if level < marks.end()}
                headings[marks.end()] = _plain(line.strip("# ")[:200])
        previous = line
    if lines:
        yield list(headings.values()), lines


def _row(number: int, line: str, finished: bool) -> Row:
    cells = [cell.strip() for cell in re.split(r"(?<!\\)\|", line.removeprefix("|"))]
    if len(cells) > 1 and not cells[-1]:
        cells.pop()
    struck = any(re.fullmatch(r"~~.+~~|~[^~]+~", cell) for cell in cells[:2])
    return Row(number, [_plain(cell) for cell in cells], struck=finished or struck)


def _plain(cell: str) -> str:
    """Return a cell's text as the page shows it."""
    if len(cell) <= _LONGEST_CELL:
        # What is struck out beside other text has been replaced by it.
        cell = re.sub(r"~~[^~]{1,200}~~", "", cell).strip() or cell
        cell = _EMPHASIS.sub("", _LINK.sub(r"\1", re.sub(r"<br ?/?>", "\n", cell)))
        if len(cell) > 2 and cell[0] == cell[-1] and cell[0] in "*_":
            cell = cell[1:-1]
        cell = re.sub(r"\\([|*_#\[\]<>.-])", r"\1", cell)
        cell = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), cell)
    return tidy(cell)
