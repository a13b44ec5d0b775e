"""Printing that shows users' text as text."""

import re
import shlex
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from nrpkit._base.errors import redacted

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def take_over_terminal() -> None:
    """Show warnings as one plain message, and survive a terminal that cannot show a name."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    warnings.showwarning = lambda message, *_: warn(str(message))


def console(*, stderr: bool = False) -> Console:
    """Return a console that reads no markup and leaves long lines, such as paths, in one piece."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 250
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, width=width)


def plain(text: str, style: str = "") -> Text:
    """Make text safe to print: no control characters and no credentials."""
    return Text(_CONTROL.sub("\ufffd", redacted(text)), style=style)


def command(*words: str) -> str:
    """Write a command for the user to paste, quoted for this system's shell. cmd.exe would keep single quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(word if re.fullmatch(r"[\w./\\:=+-]+", word) else _for_windows(word) for word in words)


def _for_windows(word: str) -> str:
    """Put a word in double quotes. Before a quote, and only there, a backslash must be doubled."""
    escaped = re.sub(r'(\\*)("|\Z)', lambda found: 2 * found[1] + 2 * found[2], word)
    return f'"{escaped}"'


def say(text: str = "", label: str | None = None) -> None:
    """Print a line, after a label in the margin if there is one."""
    margin = "" if label is None else f"{label:<10} "
    indented = text.replace("\n", "\n" + " " * len(margin))
    console().print(plain(margin, "bold") + plain(indented))


def warn(text: str, label: str = "Warning") -> None:
    """Print a warning or an error to standard error."""
    style = "bold red" if label == "Error" else "bold yellow"
    console(stderr=True).print(plain(f"{label}: ", style) + plain(text))


@contextmanager
def progress_bar(*, shown: bool = True) -> Iterator[Callable[[float, str], None]]:
    """Give a callback for (share, text). On a terminal, a bar appears once the work has taken half a second."""
    if not (shown and console(stderr=True).is_terminal):
        yield lambda share, text: None
        return

    bar = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console(stderr=True),
        transient=True,
    )
    task = bar.add_task("", total=1)
    delay = threading.Timer(0.5, bar.start)
    delay.start()
    try:
        yield lambda share, text: bar.update(task, completed=min(share, 0.999), description=text)
    finally:
        delay.cancel()
        delay.join()
        bar.stop()


def show_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in header:
        table.add_column(plain(name), overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    console().print(plain(f"\n{title}", "bold"))
    console().print(table, soft_wrap=False)
