"""The `instance.*` keys of a table. docs/backlogs.md explains each."""

from dataclasses import dataclass
from pathlib import Path

from nrpkit_plugins.planning.model.settings import Reading
from nrpkit_plugins.planning.reader.questions import Option, wrong

FORMULA = Option("value_formula")


@dataclass(frozen=True)
class Options(Reading):
    """The user's answers, with the files to read and how much is wanted of them. The page sets none of these."""

    path: Path | list[Path]
    history: Path | None = None
    under_way: bool = False
    keep_rows: bool = False
    standing: Path | None = None


def paths_of(options: Options) -> list[Path]:
    if options.path == []:
        raise wrong(Option("path"), f"{Option('path')} lists no file.")
    return options.path if isinstance(options.path, list) else [options.path]
