"""All that a user may say. This module gives the Hydra keys, the page's state and the scripts' types.

After a change, `make types` writes the scripts' settings.d.ts again.

The bounds in `Annotated` hold for what the page is sent. No field that it takes names a path or a plugin.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, ClassVar, Literal

from annotated_types import Ge, Interval, Len, MaxLen, Predicate

from nrpkit.plugin import option
from nrpkit.toolkit import LIMITS
from nrpkit_plugins.planning.model.backlog import LinkKind

# Python also has codecs that unpack or decode, which are no character sets.
_CHARACTER_SET = re.compile(r"(?i:utf|cp|iso|latin|mac|gb|big|shift|euc|koi|windows|ascii)[\w-]{0,20}")


def _is_character_set(name: str) -> bool:
    return bool(_CHARACTER_SET.fullmatch(name))


Text = Annotated[str, MaxLen(1100)]
Amount = Annotated[float, Interval(ge=0, le=1e18)]
Chance = Annotated[float, Interval(ge=0, le=1)]
ReleaseNumber = Annotated[int, Interval(ge=1, le=LIMITS.releases)]
# The release of each card that is not where the file has it. The release 0 is none.
Board = dict[Text, Annotated[int, Interval(ge=0, le=LIMITS.releases)]]

# On the command line, an effort may be text such as 20d, and a mapping of ids arrives as text.
_Effort = int | float | str
_Capacity = _Effort | list[_Effort]
ReleasesById = dict[str, int | str | date] | str | None


class _Strict:
    """Has pydantic, which checks what the page is sent, refuse any other field."""

    __pydantic_config__: ClassVar[dict[str, object]] = {"extra": "forbid", "allow_inf_nan": False}


@dataclass(frozen=True, kw_only=True)
class Reading(_Strict):
    """The answers to the reader's questions. Each is the `instance.*` key of its name; see docs/backlogs.md."""

    sheet: Text | None = None
    encoding: Annotated[str, Predicate(_is_character_set)] | None = None
    separator: Text | None = None
    decimal: Literal["auto", "point", "comma"] = "auto"
    columns: dict[Text, list[Text] | None] = field(default_factory=dict)
    value_scale: dict[Text, float] = field(default_factory=dict)
    effort_scale: dict[Text, Amount] = field(default_factory=dict)
    duration_scale: dict[Text, Amount] = field(default_factory=dict)
    effort_unit: Literal["s", "m", "h", "d", "w"] | None = None
    priority_numbers: Literal["auto", "rank", "value"] = "auto"
    default_effort: Text | None = None
    done: list[Text] | None = None
    unknown_links: Literal["auto", "error", "ignore"] = "auto"
    default_value: Text | None = None
    value_formula: Text | None = None
    zero_effort: Literal["auto", "free", "missing"] = "auto"
    weights: dict[Text, Amount] | None = None
    started: list[Text] | None = None
    follow_rank: bool | None = None
    date_order: Literal["auto", "day_first", "month_first"] = "auto"
    epic_value: Literal["none", "whole"] = "none"


@dataclass(frozen=True, kw_only=True)
class RuleSettings(_Strict):
    """The `roadmap.*` keys that are the same on the command line and on the page. A new rule's setting goes here."""

    carry_over: bool = False
    strict: bool = False
    start: date | Text | None = None
    length: Text | None = None


@dataclass(frozen=True, kw_only=True)
class RoadmapSettings(RuleSettings):
    """All the `roadmap.*` keys, as the rules read them; see docs/planning.md."""

    capacity: _Capacity | dict[str, _Capacity] | None = None
    capacity_in: dict[str, _Effort | dict[str, _Effort]] | None = None
    releases: int | Literal["all"] | None = option(None, low=1)
    weights: list[float] | None = None
    names: list[str] | None = None
    fix: ReleasesById = None
    due: ReleasesById = None
    after: ReleasesById = None
    hold: list[str] | None = None
    moves: int | Literal["repair", "keep"] | None = option(None, low=0)
    further: list[int] = field(default_factory=lambda: [1, 2, 5, 10])
    started: Literal["first", "free"] = "free"
    span: bool = False
    board: ReleasesById = None


@dataclass(frozen=True, kw_only=True)
class Releases(RuleSettings):
    """What the page's controls say for a roadmap. `capacity` has each team's by release, under "" without teams."""

    releases: ReleaseNumber = 3
    capacity: dict[Text, list[Amount]] = field(default_factory=dict)
    fix: dict[Text, ReleaseNumber] = field(default_factory=dict)
    board: Board | None = None


@dataclass(frozen=True, kw_only=True)
class Replanning(RuleSettings):
    """What the page's controls say for a plan under way.

    Attributes:
        capacity: Each team's usual one.
        capacity_in, fix: They go by the sprints' names, which mean the same in the next export. A fix to "" keeps an
            item out of all sprints.
        further: The step of further moves that is taken.
    """

    capacity: dict[Text, Amount] = field(default_factory=dict)
    capacity_in: dict[Text, dict[Text, Amount]] = field(default_factory=dict)
    fix: dict[Text, Text] = field(default_factory=dict)
    board: Board | None = None
    further: Annotated[int, Ge(0)] = 0
    confidence: Chance | None = None


@dataclass(frozen=True, kw_only=True)
class AddedSet(_Strict):
    """An interaction that the user has added, with its cells by heading."""

    when: Annotated[list[Text], Len(2, 100)]
    cells: dict[Text, Text]


@dataclass(frozen=True, kw_only=True)
class Settings(_Strict):
    """All that the user has said of one backlog.

    Attributes:
        edits: What was typed over the file's cells, by id and heading.
        links, interactions: Those that were added to the file's.
        weights: The stakeholders', by the headings of their values.
        budget: The effort of one release. Without it, half of all the effort.
        mode: What is planned: one release, several, or the sprints of a plan under way.
    """

    reading: Reading = field(default_factory=Reading)
    edits: dict[Text, dict[Text, Text]] = field(default_factory=dict)
    links: list[tuple[Text, LinkKind, Text]] = field(default_factory=list)
    interactions: list[AddedSet] = field(default_factory=list)
    weights: dict[Text, Amount] = field(default_factory=dict)
    pins: dict[Text, Literal["in", "out"]] = field(default_factory=dict)
    budget: Amount | None = None
    confidence: Chance | None = None
    mode: Literal["release", "roadmap", "replan"] = "release"
    roadmap: Releases = field(default_factory=Releases)
    replan: Replanning = field(default_factory=Replanning)
