"""A team's items, open and closed, as its file gives them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypedDict

from nrpkit import Unit
from nrpkit.toolkit import Exact, exact, folded

# Efforts by team. What belongs to no team, and all effort in a backlog without teams, stands under "".
ByTeam = Mapping[str, Exact]
Progress = Literal["to_do", "started", "finished", "dropped"]
LinkKind = Literal["requires", "together", "excludes"]
LINK_KINDS: tuple[LinkKind, ...] = ("requires", "together", "excludes")


@dataclass(frozen=True, eq=False, kw_only=True)
class ListedSprint:
    """A sprint that the file names. Teams' sprints that run side by side are one.

    `skipped` are the names before it that its number implies, and that no item is in.
    """

    name: str
    over: bool = False
    skipped: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Item:
    """One row of the backlog. A text that the file does not give is empty, and anything else is None.

    Attributes:
        status: The tracker's own word, which `progress` interprets.
        counted: Whether its effort counts. That of an epic is in its stories', and a sub-task's in its parent's.
        sprints: The names of all the sprints that it has been in.
        sprint: The one that holds it now, or in which it was closed.
        effort: Its estimate or, if it is started, what remains. `shares` divides that among the teams.
        guessed: The file has no estimate, and the effort is the median of the item's type.
        range: The optimistic, likely and pessimistic effort.
        values: One for each of the backlog's stakeholders.
    """

    id: str
    title: str
    type: str = ""
    status: str = ""
    progress: Progress = "to_do"
    counted: bool = True
    team: str = ""
    person: str = ""
    priority: str = ""
    labels: tuple[str, ...] = ()
    sprints: tuple[str, ...] = ()
    sprint: ListedSprint | None = None
    versions: tuple[str, ...] = ()
    created: date | None = None
    finished_on: date | None = None
    not_before: date | None = None
    due: date | None = None
    effort: Exact | None = None
    shares: ByTeam = field(default_factory=dict)
    guessed: bool = False
    range: tuple[Exact, ...] | None = None
    values: tuple[Exact | None, ...] = ()

    @property
    def is_open(self) -> bool:
        return self.progress in ("to_do", "started")

    @property
    def rated(self) -> bool:
        return any(value is not None for value in self.values)


class Link(NamedTuple):
    """It reads as a sentence: `first` requires `second`."""

    first: str
    kind: LinkKind
    second: str


class ItemSet(NamedTuple):
    """What a release gains by holding all the `members`: a value for each stakeholder, and a (negative) effort."""

    members: tuple[str, ...]
    values: tuple[Exact, ...]
    effort: Exact


class Epic(NamedTuple):
    """`stories` are the ids of those that are planned."""

    id: str
    title: str
    stories: tuple[str, ...]


class Cadence(NamedTuple):
    """When the first open sprint begins, how long a sprint is (such as "2w"), and what in the file shows that."""

    start: date
    length: str
    evidence: str


class Totals(NamedTuple):
    """The finished effort in each past sprint, in each open one and on each day, and the effort created on each day."""

    in_past_sprints: Mapping[str, ByTeam]
    in_open_sprints: Mapping[str, ByTeam]
    finished_on: Mapping[date, ByTeam]
    created_on: Mapping[date, ByTeam]


class Since(TypedDict):
    """What has happened since the export `file`, whose `forecast` was that of the whole backlog.

    Each list has an id, a title and perhaps a remark for each item.
    """

    file: str
    forecast: Mapping[str, Any] | None
    finished: list[list[str]]
    added: list[list[str]]
    estimated: list[list[str]]
    gone: list[list[str]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Backlog:
    """All that a file tells. The items that are planned come first, in the order in which they are worked on.

    Attributes:
        weights: Those that the file gives to its `stakeholders`.
        team_columns: The teams that each have a column of efforts. Without any, each item may name its team.
        priorities: From the highest down.
        rank: The planned ids in the order of the file's rank, if it has one.
        follows_rank: The values only express the order of the items, so they change with the efforts.
        under_way: Finished work, dates and the names of sprints to come were read too.
        later_sprints: The names with which the team would go on.
        left_over: For each open id that was left behind in a sprint that is over, that sprint's name.
        history: Pairs of an estimate and the actual effort.
        stored_totals: An instance or a saved scenario has no closed items, but only their totals.
        origin: What it takes to hand a plan back to the tracker. docs/plugins.md describes it.
    """

    name: str
    items: tuple[Item, ...]
    links: tuple[Link, ...] = ()
    sets: tuple[ItemSet, ...] = ()
    epics: tuple[Epic, ...] = ()
    unit: Unit = field(default_factory=Unit)
    stakeholders: tuple[str, ...] = ()
    weights: Mapping[str, Exact] = field(default_factory=dict)
    has_teams: bool = False
    team_columns: tuple[str, ...] = ()
    has_statuses: bool = False
    priorities: tuple[str, ...] = ()
    rank: tuple[str, ...] = ()
    follows_rank: bool = False
    under_way: bool = False
    sprints: tuple[ListedSprint, ...] = ()
    later_sprints: tuple[str, ...] = ()
    cadence: Cadence | None = None
    left_over: Mapping[str, str] = field(default_factory=dict)
    history: tuple[tuple[Exact, Exact], ...] = ()
    stored_totals: Totals | None = None
    origin: Mapping[str, Any] | None = None
    since: Since | None = None

    @cached_property
    def planned(self) -> tuple[Item, ...]:
        """The open items that a plan places."""
        return tuple(item for item in self.items if item.counted and item.is_open)

    @cached_property
    def finished(self) -> tuple[Item, ...]:
        """The items that count towards the pace."""
        return tuple(item for item in self.items if item.counted and item.progress == "finished")

    @property
    def valuers(self) -> tuple[str, ...]:
        """Whom each of an item's values is for: the stakeholders or, if the file names none, "value"."""
        return self.stakeholders or ("value",)

    def weights_with(self, own: Mapping[str, float]) -> dict[str, Exact]:
        """Lay the user's weights over the file's. They may spell a stakeholder loosely, as "sales" for "Sales"."""
        loosely = {folded(who): who for who in self.valuers}
        weights = dict(self.weights)
        for given, weight in own.items():
            who = given if given in self.valuers else loosely.get(folded(given))
            if who is not None:
                weights[who] = exact(weight, f"The weight of {who}")
        return weights

    def open_sprints(self) -> dict[str, list[str]]:
        """Return the planned ids in each sprint that is not over."""
        held: dict[str, list[str]] = {sprint.name: [] for sprint in self.sprints if not sprint.over}
        for item in self.planned:
            if item.sprint:
                held[item.sprint.name].append(item.id)
        return held

    def efforts_by_team(self) -> dict[str, list[Exact]]:
        """Return each team's effort for each planned item. A backlog without teams has none."""
        return _by_team(self.planned, self.team_columns) if self.has_teams else {}

    @cached_property
    def totals(self) -> Totals:
        if self.stored_totals:
            return self.stored_totals
        by_sprint: dict[ListedSprint | None, list[Item]] = {}
        for item in self.finished:
            by_sprint.setdefault(item.sprint, []).append(item)
        past = [sprint for sprint in self.sprints if sprint.over]
        begun = [sprint for sprint in self.sprints if not sprint.over and sprint in by_sprint]
        return Totals(
            in_past_sprints={sprint.name: _total(by_sprint.get(sprint, [])) for sprint in past},
            in_open_sprints={sprint.name: _total(by_sprint[sprint]) for sprint in begun},
            finished_on=_by_day((item.finished_on, item) for item in self.finished),
            created_on=_by_day((item.created, item) for item in (*self.planned, *self.finished)),
        )

    def without(self, ids: Collection[str]) -> "Backlog":
        """Return the backlog with some items left out of the plan, and so out of its links, sets and epics."""
        out = set(ids)
        epics = (epic._replace(stories=tuple(id_ for id_ in epic.stories if id_ not in out)) for epic in self.epics)
        return replace(
            self,
            items=tuple(replace(item, counted=False) if item.id in out else item for item in self.items),
            links=tuple(link for link in self.links if out.isdisjoint((link.first, link.second))),
            sets=tuple(one for one in self.sets if out.isdisjoint(one.members)),
            epics=tuple(epic for epic in epics if epic.stories),
            rank=tuple(id_ for id_ in self.rank if id_ not in out),
        )

    def with_ids(self, rename: Callable[[str], str]) -> "Backlog":
        """Return the backlog with other ids for its items."""
        origin = self.origin
        if origin is not None:
            origin = {**origin, "items": {rename(id_): cells for id_, cells in origin["items"].items()}}
        return replace(
            self,
            items=tuple(replace(item, id=rename(item.id)) for item in self.items),
            links=tuple(Link(rename(first), kind, rename(second)) for first, kind, second in self.links),
            sets=tuple(one._replace(members=tuple(map(rename, one.members))) for one in self.sets),
            epics=tuple(epic._replace(stories=tuple(map(rename, epic.stories))) for epic in self.epics),
            rank=tuple(map(rename, self.rank)),
            left_over={rename(id_): sprint for id_, sprint in self.left_over.items()},
            origin=origin,
        )


def _total(items: Sequence[Item]) -> dict[str, Exact]:
    """Add up the efforts of some items, for each team that has a share in them."""
    sums = {team: sum(efforts) for team, efforts in _by_team(items, ()).items()}
    return {team: sums[team] for team in sorted(sums) if sums[team]}


def _by_day(dated: Iterable[tuple[date | None, Item]]) -> dict[date, ByTeam]:
    items: dict[date, list[Item]] = {}
    for day, item in dated:
        if day:
            items.setdefault(day, []).append(item)
    return {day: _total(items[day]) for day in sorted(items)}


def _by_team(items: Sequence[Item], known_teams: Iterable[str]) -> dict[str, list[Exact]]:
    efforts: dict[str, list[Exact]] = {team: [0] * len(items) for team in known_teams}
    for at, item in enumerate(items):
        for team, share in item.shares.items():
            if team not in efforts:
                efforts[team] = [0] * len(items)
            efforts[team][at] += share
    return efforts
