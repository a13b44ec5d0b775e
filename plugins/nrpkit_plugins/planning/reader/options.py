"""The `instance.*` keys of a table. docs/backlogs.md explains each."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from nrpkit_plugins.planning.reader.questions import Option, wrong

FORMULA = Option("value_formula")


@dataclass
class Options:
    path: Path | list[Path]
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal["auto", "point", "comma"] = "auto"
    columns: dict[str, list[str] | None] = field(default_factory=dict)
    value_scale: dict[str, float] = field(default_factory=dict)
    effort_scale: dict[str, float] = field(default_factory=dict)
    duration_scale: dict[str, float] = field(default_factory=dict)
    effort_unit: Literal["s", "m", "h", "d", "w"] | None = None
    priority_numbers: Literal["auto", "rank", "value"] = "auto"
    default_effort: str | None = None
    done: list[str] | None = None
    unknown_links: Literal["auto", "error", "ignore"] = "auto"
    default_value: str | None = None
    value_formula: str | None = None
    zero_effort: Literal["auto", "free", "missing"] = "auto"
    history: Path | None = None
    weights: dict[str, float] | None = None
    started: list[str] | None = None
    follow_rank: bool | None = None
    date_order: Literal["auto", "day_first", "month_first"] = "auto"
    under_way: bool = False
    epic_value: Literal["none", "whole"] = "none"
    keep_rows: bool = False
    standing: Path | None = None


def paths_of(options: Options) -> list[Path]:
    if options.path == []:
        raise wrong(Option("path"), f"{Option('path')} lists no file.")
    return options.path if isinstance(options.path, list) else [options.path]
