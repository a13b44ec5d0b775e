"""The first stage: from a file's bytes to sheets of cells, whatever its format."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from nrpkit.toolkit import read_bytes
from nrpkit_plugins.planning.reader.options import Options, paths_of
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.sources import delimited, encoding, markdown, tracker_json, workbook
from nrpkit_plugins.planning.reader.sources.sheet import Sheet, Source


def read_sources(options: Options, log: Log) -> Iterator[Source]:
    """Read one file after another. The content tells the format, not the file's name."""
    for path in paths_of(options):
        file_log = replace(log, file=path.name)
        yield Source(path.name, _sheets(read_bytes(path), options, file_log))


def _sheets(content: bytes, options: Options, log: Log) -> Iterable[Sheet]:
    if workbook.recognises(content):
        return workbook.read(content, options.sheet, log)

    # A byte-order mark also stands where pages were pasted together.
    text = encoding.decode(content, options.encoding, log).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise log.error("this is not a text table or a workbook. Save it as CSV or xlsx.")
    if tracker_json.recognises(text):
        return [tracker_json.read(text, log)]
    if options.separator in (None, "pipe", "|") and markdown.recognises(text):
        return markdown.read(text, options.sheet, log)

    # A table's descriptions may hold code blocks too, but inside the quotes of a cell.
    before_code_block = re.split("```|~~~", text, maxsplit=1)[0]
    if '"' not in before_code_block and (fenced := tracker_json.unfenced(text)):
        return [tracker_json.read(fenced, log)]
    return delimited.read(text, options.separator, log)
