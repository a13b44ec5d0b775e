"""What backlogs' headings and words mean. Each language and each tracker is one TOML file in this folder.

Words are written as `folded` leaves them. These sections hold for every backlog, whatever its language:

- `[headings]`: the headings of each field in FIELDS, the most telling first.
- `[hints]` and `[roots]`: vaguer headings, and parts of words. They count only where no heading is listed and the
  cells agree.
- `[words]`: words by what they mean, such as the statuses that mean done.
- `[values]`, `[sizes]`, `[impacts]`, `[confidences]` and `[units]`: words by what they are worth.
- `[plan]`: the headings of a plan under way, such as the sprint and the due date.
- `[calendar]` and `[order]`: the months and the other words that put releases in order.

A `[tracker]` holds only for that tracker's exports. Its keys are the attributes of `Tracker`.
"""

import tomllib
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

LINK_ROLES = ("requires", "required_by", "together", "excludes")
THREE_POINTS = ("optimistic", "likely", "pessimistic")
# The fields that can play each role, the most telling first.
FIELDS: dict[str, tuple[str, ...]] = {
    "id": ("tracker_key", "id", "tracker_id", "reference"),
    "name": ("title", "item", "description"),
    "effort": (
        *("effort", "story_points", "points", "estimate", "size", "original_estimate", "time", "cost", "remaining"),
        *("total_effort", "complexity"),
    ),
    "value": ("value", "delay_cost", "score", "importance", "impact", "moscow", "priority"),
    "status": ("category", "status"),
    "done": ("done", "closed"),
}
FIELDS |= {role: (role,) for role in (*LINK_ROLES, "resolution", "type", "parent", "team", "release")}
FIELDS |= {role: (role,) for role in (*THREE_POINTS, "actual", "rank", "when")}
# A column of remaining estimates may also be the only effort, so its role has a field of its own.
FIELDS["remaining"] = ("left",)
DATE_ROLES = ("due", "not_before", "finished_on", "created", "sprint_start", "sprint_end")
FIELDS |= {role: (role,) for role in DATE_ROLES}
ROLE_OF = {name: role for role, names in FIELDS.items() for name in names}


@dataclass
class Tracker:
    """How a tracker's export differs from a typed table, which is the Tracker without a name.

    Attributes:
        signs: Sets of headings. A file that has all of any one set is this tracker's export.
        headings: The fields that headings stand for only here.
        aliases: The headings of other ids by which links and parents may name a row.
        seconds: The fields whose plain numbers are seconds.
        hours: Those whose plain numbers are hours.
        additive: The effort fields in which a parent's amount leaves out its sub-tasks'.
        alike: The effort fields that hold one and the same estimate, on different rows.
        zero_is_blank: The fields in which 0 means that nothing was entered.
        first_rank: Where priorities are ranks, the highest.
        unrated: The priorities that mean none.
        unestimated: The estimates that mean none.
        done, open: The statuses that mean finished, or do not, only here.
        started: Those of the open ones that mean started.
        stories: The types that are plain items here, though elsewhere they group others.
        markers: The types of row that are no work.
        roles_are_teams: Whether a heading such as "back-points" is sure to be a team's effort.
    """

    name: str = ""
    signs: list[set[str]] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    aliases: set[str] = field(default_factory=set)
    seconds: set[str] = field(default_factory=set)
    hours: set[str] = field(default_factory=set)
    additive: set[str] = field(default_factory=set)
    alike: set[str] = field(default_factory=set)
    zero_is_blank: set[str] = field(default_factory=set)
    first_rank: int | None = None
    unrated: set[str] = field(default_factory=set)
    unestimated: set[str] = field(default_factory=set)
    done: set[str] = field(default_factory=set)
    open: set[str] = field(default_factory=set)
    started: set[str] = field(default_factory=set)
    stories: set[str] = field(default_factory=set)
    markers: set[str] = field(default_factory=set)
    roles_are_teams: bool = False

    def extend(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if key == "signs":
                self.signs += [set(_listed(sign)) for sign in value]
            elif key == "headings":
                self.headings |= _by_word(value)
            elif isinstance(getattr(self, key), set):
                getattr(self, key).update(_listed(value))
            else:
                setattr(self, key, value)


def _listed(text: str) -> list[str]:
    return [" ".join(word.split()) for word in text.split(",")]


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in table.items() for word in _listed(words)}


def _meanings(section: str) -> dict[str, str]:
    """Return what each word of a section means. Where two files disagree, the first by name wins."""
    meanings: dict[str, str] = {}
    for dialect in _DIALECTS:
        for word, meaning in _by_word(dialect.get(section, {})).items():
            meanings.setdefault(word, meaning)
    return meanings


def _words() -> dict[str, set[str]]:
    words: dict[str, set[str]] = {}
    for dialect in _DIALECTS:
        for meaning, listed in dialect.get("words", {}).items():
            words.setdefault(meaning, set()).update(_listed(listed))
    return words


def _trackers() -> dict[str, Tracker]:
    """Return the trackers in the order in which they are tried. Each of Jira's languages extends the one Jira."""
    trackers: dict[str, Tracker] = {}
    for dialect in _DIALECTS:
        if table := dialect.get("tracker"):
            trackers.setdefault(table["name"], Tracker()).extend(table)

    # A tracker that is told by a key of its own goes before those that are told by everyday headings.
    keyed = {name for name, tracker in trackers.items() if FIELD_OF.get(min(tracker.signs[0])) == "tracker_key"}
    return {name: trackers[name] for name in sorted(trackers, key=lambda name: name not in keyed)}


_DIALECTS = [tomllib.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))]
FIELD_OF = _meanings("headings")
HINTS = _meanings("hints")
ROOTS = _meanings("roots")
WORDS = _words()
TRACKERS = _trackers()
PLAN_HEADINGS = _meanings("plan")
ORDER = _meanings("order")
MONTHS = [_listed(dialect["calendar"]["months"]) for dialect in _DIALECTS if "calendar" in dialect]
TIME_UNITS = _meanings("units")
SCALES = {
    name: {word: Fraction(number) for word, number in _meanings(name).items()}
    for name in ("values", "sizes", "impacts", "confidences")
}
