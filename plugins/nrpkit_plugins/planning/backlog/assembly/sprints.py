"""A table's sprints as they are: which are one period, their order, and which are over."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from nrpkit.toolkit import LIMITS, folded, listing
from nrpkit_plugins.planning.backlog.assembly.sprint_names import Name, following, is_month, read_name
from nrpkit_plugins.planning.backlog.cells import blank
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.columns.plan import holds_sprints, holds_versions
from nrpkit_plugins.planning.backlog.dialects import WORDS
from nrpkit_plugins.planning.backlog.items.item import Item, ids_of
from nrpkit_plugins.planning.backlog.questions import Log

_LONGEST_GAP = 12


@dataclass(eq=False)
class Sprint:
    """One team's. `items` are those whose last sprint it is, and it has `passed_on` others."""

    name: Name
    spellings: Counter[str] = field(default_factory=Counter)
    items: list[Item] = field(default_factory=list)
    passed_on: bool = False
    over: bool = False

    @property
    def spelling(self) -> str:
        return max(self.spellings, key=lambda text: (self.spellings[text], len(text), text))


class Period(list[Sprint]):
    """The sprints that run side by side."""

    @property
    def name(self) -> str:
        if len(self) == 1:
            return self[0].spelling
        names = [read_name(sprint.spelling) for sprint in self]
        shared = [name.text[name.own] for name in names if name.own]
        return (
            max(shared, key=lambda text: (len(text), text)) if shared else " / ".join(sorted(one.text for one in names))
        )

    @property
    def items(self) -> list[Item]:
        return [item for sprint in self for item in sprint.items]

    @property
    def over(self) -> bool:
        return all(sprint.over for sprint in self)


class Sprints:
    """`periods` are in their order. Names that tell none keep that of the items."""

    def __init__(self, layout: Layout, items: Sequence[Item]) -> None:
        named = _names_by_item(layout, items)
        names = {name.text: name for own in named.values() for name in own}.values()
        self._dated = all(name.year for name in names if name.own)
        self._first_month = _first_month(names)
        self._side_by_side, carried = holds_sprints(layout), not holds_versions(layout)
        periods: dict[object, dict[str, Sprint]] = {}
        for item, own in named.items():
            last = max(reversed(own), key=self._place) if all(map(self._place, own)) else own[-1]
            for name in own:
                sprint = periods.setdefault(self._period(name), {}).setdefault(name.series, Sprint(name))
                sprint.spellings[name.text] += 1
                sprint.passed_on |= carried and self._period(name) != self._period(last)
                sprint.items += [item] * (name is last and sprint.items[-1:] != [item])
        self.periods = self._in_order([Period(sprints.values()) for sprints in periods.values()])
        series: dict[str | None, list[Sprint]] = {}
        for sprint in (sprint for period in self.periods for sprint in period):
            series.setdefault(sprint.name.series if self._place(sprint.name) else None, []).append(sprint)
        for whose, own_sprints in series.items():
            _close(own_sprints, ordered=whose is not None)

    def _place(self, name: Name) -> tuple[int, ...]:
        if is_month(name) and not name.year:
            return ((name.numbers[0] - self._first_month) % 12,)
        return (name.year, *name.numbers) if name.year and (self._dated or not name.own) else name.numbers

    def _period(self, name: Name) -> object:
        if not (place := self._place(name)):
            return folded(name.text) or name.text
        return place if name.own or self._side_by_side else (name.series, *place)

    def _in_order(self, periods: list[Period]) -> list[Period]:
        placed = iter(
            sorted((one for one in periods if self._place(one[0].name)), key=lambda one: self._place(one[0].name))
        )
        return [next(placed) if self._place(period[0].name) else period for period in periods]

    def current(self, planned: Sequence[Item]) -> dict[str, list[str]]:
        """Return the planned ids in each period that is not over."""
        releases = {period.name: list[str]() for period in self.periods if not period.over}
        held = {item: period.name for period in self.periods for one in period if not one.over for item in one.items}
        for item in planned:
            if item in held:
                releases[held[item]].append(item.id)
        return releases

    def by_offset(self) -> dict[int, Period]:
        """Number the periods from the first open one. Those that the naming skips count too."""
        skipped, numbered, at = self.skipped_names(), {}, 0
        for period in self.periods:
            numbered[at := at + 1 + len(skipped.get(period.name, ()))] = period
        first = next((at for at, period in numbered.items() if not period.over), at + 1)
        return {at - first: period for at, period in numbered.items()}

    def left_over(self) -> dict[Item, str]:
        """Return the open items whose last sprint is over, with its name."""
        closed = (sprint for period in self.periods for sprint in period if sprint.over)
        return {item: sprint.spelling for sprint in closed for item in sprint.items if not item.done}

    def later_names(self) -> list[str]:
        """Continue the naming of the last period that has a number."""
        numbered = [period for period in self.periods if self._place(period[0].name)]
        if not numbered:
            return []
        last = read_name(numbered[-1].name)
        shared = last.own and any(len(period) > 1 for period in numbered)
        taken = {period.name for period in self.periods}
        names = dict.fromkeys(
            islice(_after(last.text[last.own or slice(None)] if shared else last.text), LIMITS.releases)
        )
        return [name for name in names if name not in taken]

    def skipped_names(self) -> dict[str, list[str]]:
        """Return the names that the numbering skips before each period."""
        skipped = {}
        # Our own names begin at 1.
        for before, name in pairwise(["Release 0", *(period.name for period in self.periods)]):
            between = list(islice(_after(before), _LONGEST_GAP))
            places = [(read_name(one).series, self._place(read_name(one))) for one in between]
            if (place := (read_name(name).series, self._place(read_name(name)))) in places[1:]:
                skipped[name] = between[: places.index(place)]
        return skipped

    def describe(self, planned: Sequence[Item], log: Log) -> None:
        if over := [period.name for period in self.periods if period.over]:
            left = self.left_over()
            rest = f" Left in them, and so in no release: {ids}." if (ids := ids_of(filter(left.get, planned))) else ""
            shown = listing(over) if len(over) < 5 else f"{listing(over[:1])} to {listing(over[-1:])}"
            log.note(f"These are over, since all in them is done or work was carried on from them: {shown}.{rest}")
        for period in [period for period in self.periods if len(period) > 1 and not period.over][:1]:
            log.note(
                f"Sprints with one number are one release, such as {listing(sorted(one.spelling for one in period))}."
            )


def _names_by_item(layout: Layout, items: Iterable[Item]) -> dict[Item, list[Name]]:
    listed = {item: [name for cell in layout.cells(item.row, "release") for name in _listed(cell)] for item in items}
    # Azure DevOps keeps what has no sprint at the root of its iteration paths.
    roots = {name.partition("\\")[0] for names in listed.values() for name in names if "\\" in name}
    if any(layout.columns[at].key == "iteration path" for at in layout.of("release")):
        roots |= {name for names in listed.values() for name in names if "\\" not in name and not read_name(name).own}
    real = {item: [read_name(name) for name in names if name not in roots] for item, names in listed.items()}
    return {item: names for item, names in real.items() if names}


def _listed(cell: str) -> Iterator[str]:
    for part in cell.split(";"):
        pieces = part.split(",")
        for name in pieces if all(read_name(piece).own for piece in pieces) else [part]:
            last = name.rpartition("\\")[2]
            if not blank(name.strip()) and folded(last[:100]) not in WORDS["unplanned"]:
                yield name.strip()


def _first_month(names: Iterable[Name]) -> int:
    """Months without a year begin after the longest gap, so that January can follow December."""
    months = sorted({name.numbers[0] for name in names if is_month(name) and not name.year})
    gaps = [((month - before) % 12, -month) for before, month in pairwise([*months[-1:], *months])]
    return -max(gaps, default=(0, -1))[1]


def _close(series: Sequence[Sprint], *, ordered: bool) -> None:
    """A sprint is over if work was carried on from it, or all in it is done. So are those before it.

    But a few items that were finished early do not end the sprints before theirs, while those hold more open work.
    """
    waiting, finished = list[Sprint](), 0
    for sprint in series:
        sprint.over = sprint.passed_on or all(item.done for item in sprint.items)
        finished += sum(not item.dropped for item in sprint.items) if sprint.over else 0
        if not sprint.over:
            waiting.append(sprint)
        unfinished = sum(not item.done for one in waiting for item in one.items)
        if ordered and sprint.over and (sprint.passed_on or finished >= unfinished):
            for earlier in waiting:
                earlier.over = True
            waiting, finished = [], 0


def _after(name: str | None) -> Iterator[str]:
    while name := name and following(name):
        yield name
