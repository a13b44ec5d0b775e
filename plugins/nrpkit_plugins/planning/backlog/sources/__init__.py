"""From a file's bytes to sheets of cells, whatever its format."""

from collections.abc import Iterable

from nrpkit_plugins.planning.backlog.questions import Log
from nrpkit_plugins.planning.backlog.sheet import Sheet
from nrpkit_plugins.planning.backlog.sources import delimited, encoding, markdown, tracker_json, workbook


def read_sheets(
    content: bytes, sheet: str | None, code_page: str | None, separator: str | None, log: Log
) -> Iterable[Sheet]:
    """Return the tables that may be the backlog. The content tells the format, not the file's name."""
    if workbook.recognises(content):
        return workbook.read(content, sheet, log)
    # A byte-order mark also stands where pages were pasted together.
    text = encoding.decode(content, code_page, log).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise log.error("this is not a text table or a workbook. Save it as CSV or xlsx.")
    if tracker_json.recognises(text):
        return [tracker_json.read(text, log)]
    if separator in (None, "pipe", "|") and markdown.recognises(text):
        return markdown.read(text, sheet, log)
    return delimited.read(text, separator, log)
