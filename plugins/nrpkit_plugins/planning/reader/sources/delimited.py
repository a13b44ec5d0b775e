"""Text tables: their separator and quoting."""

import csv
import re
from collections.abc import Iterator

from nrpkit.toolkit import LIMITS, at_most, csv_rows, quoted
from nrpkit_plugins.planning.reader.questions import Log, Option
from nrpkit_plugins.planning.reader.sources.sheet import MOST_CELLS, MOST_ROWS, Row, Sheet, tidy

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}


def read(text: str, separator: str | None, log: Log) -> Iterator[Sheet]:
    """Yield the table as each possible separator splits it. The header will tell which is right."""
    if text.lstrip()[:1] == "<" and re.search(r"<(html|table|\?xml)", text[:2000], re.IGNORECASE):
        raise log.error("this is a web page or XML, whatever its name says. Export or save it as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(\r\n|\r|\n)', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    chosen = _SEPARATORS.get(separator or "", separator) or (declared and declared[1])
    if chosen and (len(chosen) != 1 or chosen in '"\r\n '):
        cause = f"{quoted(chosen)} cannot separate cells."
        raise log.error(cause, about=Option("separator"), detail=f"Set {Option('separator')}={'|'.join(_SEPARATORS)}.")
    candidates = [chosen] if chosen else sorted(_SEPARATORS.values(), key=text[:20_000].count, reverse=True)
    for candidate in candidates:
        at_most(text.count(candidate), MOST_CELLS, f"cells in {log.file}")
        yield _split(text, candidate, log)


def _split(text: str, separator: str, log: Log) -> Sheet:
    # Strict, because a quote that is never closed would otherwise swallow the rows after it.
    unpadded = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|\Z)', '"', text)
    reader = csv_rows(unpadded, separator, strict=True)
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(cells := [cell and tidy(cell) for cell in cells]):
                rows.append(Row(number, cells))
            if len(rows) > MOST_ROWS or number > MOST_CELLS // 10:
                raise log.error(f"too many rows. The limit is {LIMITS.requirements:,} requirements.")
    except csv.Error:
        cause = 'a cell opens with a quote that does not close it.\nQuote the whole cell; write "" for each inside.'
        return Sheet(rows, separator=separator, fault=log.error(cause, row=number + 1))
    return Sheet(rows, separator=separator)
