"""Printing that shows users' text as text."""

import re
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from nrpkit._support.errors import redacted

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def console(*, stderr: bool = False) -> Console:
    """Return a console that reads no markup and leaves long lines, such as paths, in one piece."""
    wide = None if (sys.stderr if stderr else sys.stdout).isatty() else 250
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, width=wide)


def plain(text: str, style: str = "") -> Text:
    """Make text safe to print: no control characters and no credentials."""
    return Text(_CONTROL.sub("\ufffd", redacted(text)), style=style)


def say(text: str = "", label: str | None = None) -> None:
    """Print a line, after a label in the margin if there is one."""
    margin = "" if label is None else f"{label:<10} "
    console().print(plain(margin, "bold") + plain(text.replace("\n", "\n" + " " * len(margin))))


def complain(text: str, label: str = "Warning") -> None:
    """Print a warning or an error to standard error."""
    console(stderr=True).print(plain(f"{label}: ", "bold red" if label == "Error" else "bold yellow") + plain(text))


def show_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in header:
        table.add_column(plain(name), overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    console().print(plain(f"\n{title}", "bold"))
    console().print(table, soft_wrap=False)
