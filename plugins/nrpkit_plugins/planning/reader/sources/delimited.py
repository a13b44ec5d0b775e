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

    # Excel's first line may be "sep=;".
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
        separator = separator or declared[1]

    for candidate in _candidates(text, separator, log):
        at_most(text.count(candidate), MOST_CELLS, f"cells in {log.file}")
        yield _split(text, candidate, log)


def _candidates(text: str, given: str | None, log: Log) -> list[str]:
    """Return the separator that was given, or else all of them, the commonest first."""
    if not given:
        return sorted(_SEPARATORS.values(), key=text[:20_000].count, reverse=True)
    separator = _SEPARATORS.get(given, given)
    if len(separator) != 1 or separator in '"\r\n ':
        option = Option("separator")
        detail = f"Set {option}={'|'.join(_SEPARATORS)}."
        raise log.error(f"{quoted(separator)} cannot separate cells.", about=option, detail=detail)
    return [separator]


def _split(text: str, separator: str, log: Log) -> Sheet:
    # Strict, because a quote that is never closed would otherwise swallow the rows after it. That would also refuse
    # harmless spaces after a closing quote, so those go first.
    unpadded = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|\Z)', '"', text)
    reader = csv_rows(unpadded, separator, strict=True)

    rows: list[Row] = []
    number = 0
    try:
        for number, raw_cells in enumerate(reader, 1):
            cells = [tidy(cell) if cell else "" for cell in raw_cells]
            if any(cells):
                rows.append(Row(number, cells))
            if len(rows) > MOST_ROWS or number > MOST_CELLS // 10:
                raise log.error(f"too many rows. The limit is {LIMITS.requirements:,} requirements.")
    except csv.Error:
        cause = 'a cell opens with a quote that does not close it.\nQuote the whole cell; write "" for each inside.'
        return Sheet(rows, separator=separator, fault=log.error(cause, row=number + 1))
    return Sheet(rows, separator=separator)
