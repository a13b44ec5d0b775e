"""A table's sprints as they are: which are one period, their order, and which are over."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, pairwise

from nrpkit.toolkit import LIMITS, folded, listing
from nrpkit_plugins.planning.reader.assembly.sprint_cells import first_month, names_by_item, new_year
from nrpkit_plugins.planning.reader.assembly.sprint_names import Name, following, is_month, read_name
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import holds_sprints, holds_versions
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.questions import Log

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
        shared = [name.text[name.own] for name in names if name.own and len({one.numbers for one in names}) == 1]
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
        named = names_by_item(layout, items)
        names = {name.text: name for own in named.values() for name in own}.values()
        self._dated = all(name.year for name in names if name.own)
        self._first_month, self._new_year, self._shifts = first_month(names), new_year(named), dict[str, int]()
        self._side_by_side, carried = holds_sprints(layout), not holds_versions(layout)
        self.periods = self._grouped(named, carried=carried)
        if shifts := _shifts(self.periods):
            self._shifts = shifts
            self.periods = self._grouped(named, carried=carried)

    def _grouped(self, named: Mapping[Item, list[Name]], *, carried: bool) -> list[Period]:
        by_period: dict[object, dict[str, Sprint]] = {}
        for item, own in named.items():
            last = max(reversed(own), key=self._place) if all(map(self._place, own)) else own[-1]
            for name in own:
                sprint = by_period.setdefault(self._period(name), {}).setdefault(name.series, Sprint(name))
                sprint.spellings[name.text] += 1
                sprint.passed_on |= carried and self._period(name) != self._period(last)
                sprint.items += [item] * (name is last and sprint.items[-1:] != [item])
        periods = self._in_order([Period(sprints.values()) for sprints in by_period.values()])
        series: dict[str | None, list[Sprint]] = {}
        for sprint in (sprint for period in periods for sprint in period):
            series.setdefault(sprint.name.series if self._place(sprint.name) else None, []).append(sprint)
        for whose, sprints in series.items():
            _close(sprints, ordered=whose is not None)
        return periods

    def _place(self, name: Name) -> tuple[int, ...]:
        if is_month(name) and not name.year:
            return ((name.numbers[0] - self._first_month) % 12,)
        numbers = name.numbers
        if len(numbers) == 1:
            lowest, highest = self._new_year.get(name.series, (0, 0))
            numbers = (numbers[0] + highest * (numbers[0] < lowest) + self._shifts.get(name.series, 0),)
        return (name.year, *numbers) if name.year and (self._dated or not name.own) else numbers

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

    def last_of(self) -> dict[Item, Sprint]:
        return {item: sprint for period in self.periods for sprint in period for item in sprint.items}

    def names_by_series(self) -> dict[str, dict[str, str]]:
        """Where sprints run side by side, return what each team calls each period, or would call it."""
        if all(len(period) == 1 for period in self.periods):
            return {}
        skipped, line = self.skipped_names(), list[tuple[str, Sequence[Sprint]]]()
        for period in self.periods:
            line += [*((name, ()) for name in skipped.get(period.name, ())), (period.name, period)]
        names: dict[str, dict[str, str]] = {}
        coming: dict[str, Iterator[str]] = {}
        for name, sprints in [*line, *((name, ()) for name in self.later_names())]:
            own = {series: spelling for series, stream in coming.items() if (spelling := next(stream, None))}
            for sprint in sprints:
                own[sprint.name.series], coming[sprint.name.series] = sprint.spelling, self._after(sprint.spelling)
            for series, spelling in own.items():
                names.setdefault(series, {})[name] = spelling
        # Where a team has no sprint and none can be named, its items join another's.
        firsts = {period.name: period[0].spelling for period in self.periods}
        return {series: firsts | own for series, own in names.items()}

    def later_names(self) -> list[str]:
        """Continue the naming of the last period that has a number."""
        numbered = [period for period in self.periods if self._place(period[0].name)]
        if not numbered:
            return []
        teams = {sprint.name.series: sprint.spelling for period in numbered for sprint in period}
        last, taken = read_name(numbered[-1].name), {period.name for period in self.periods}
        if self._shifts:
            ends = {team: self._place(read_name(teams[team]))[-1] for team in sorted(self._shifts)}
            streams = (islice(self._after(teams[team]), max(ends.values()) - end, None) for team, end in ends.items())
            names: Iterator[str] = map(" / ".join, zip(*streams, strict=False))
        else:
            shared = last.own if any(len(period) > 1 for period in numbered) else None
            names = self._after(last.text[shared or slice(None)])
        return [name for name in dict.fromkeys(islice(names, LIMITS.releases)) if name not in taken]

    def _after(self, name: str | None) -> Iterator[str]:
        """Yield the names that follow. Fortnights that are named by their weeks count in twos."""
        numbers = [period[0].name.numbers[-1] for period in self.periods if period[0].name.numbers]
        steps = [later - one for one, later in pairwise(numbers) if later > one]
        step = steps[0] if len(steps) > 1 and len(set(steps)) == 1 and steps[0] <= 10 else 1
        for at in count(1):
            if not (name := name and following(name)):
                return
            if at % step == 0:
                yield name

    def skipped_names(self) -> dict[str, list[str]]:
        """Return the names that the numbering skips before each period."""
        skipped = {}
        # Our own names begin at 1.
        for before, name in pairwise(["Release 0", *(period.name for period in self.periods)]):
            between = list(islice(self._after(before), _LONGEST_GAP))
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
        alone = [
            period[0].name for period in self.periods if not period.over and len(period) == 1 and period[0].name.own
        ]
        if len({name.series for name in alone}) > 1 and all(len(period) == 1 for period in self.periods):
            order = listing(name.text for name in alone)
            log.warn(f"Nothing shows which of these sprints run side by side, so they come one after another: {order}.")
        for period in [period for period in self.periods if len(period) > 1 and not period.over][:1]:
            example = listing(sorted(one.spelling for one in period))
            log.note(f"Sprints that run side by side are one release, such as {example}.")


def _shifts(periods: Sequence[Period]) -> dict[str, int]:
    """Where teams number their sprints differently, return what makes those that are running one period."""
    running, begun = dict[str, int](), set[str]()
    for sprint in (one for period in periods for one in period if one.name.own and len(one.name.numbers) == 1):
        if sprint.name.series not in running:
            begun |= {sprint.name.series} if any(item.done or item.started for item in sprint.items) else set()
            running |= {} if sprint.over else {sprint.name.series: sprint.name.numbers[0]}
    numbers = {series: number for series, number in running.items() if series in begun}
    # One team may close its sprint a day before another.
    if len(numbers) < 2 or max(numbers.values()) - min(numbers.values()) < 2:
        return {}
    return {series: min(numbers.values()) - number for series, number in numbers.items()}


def _close(series: Sequence[Sprint], *, ordered: bool) -> None:
    """A sprint is over if work was carried on from it, or all in it is done. So are those before it.

    But a few items that were finished early do not end the sprints before theirs, while those hold more open work.
    A started item counts three times.
    """
    waiting, finished = list[Sprint](), 0
    for sprint in series:
        sprint.over = sprint.passed_on or all(item.done for item in sprint.items)
        finished += sum(not item.dropped for item in sprint.items) if sprint.over else 0
        if not sprint.over:
            waiting.append(sprint)
        unfinished = sum((not item.done) + 2 * item.started for one in waiting for item in one.items)
        if ordered and sprint.over and (sprint.passed_on or finished >= unfinished):
            for earlier in waiting:
                earlier.over = True
            waiting, finished = [], 0
