"""A table's sprints as they are: which run side by side, their order, and which are over.

A series is one team's sprints, such as Web Sprint 1 and Web Sprint 2. A period is the sprints that run at the same
time, such as Web Sprint 2 and App Sprint 2. Each period is one release of the plan.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, pairwise

from nrpkit.toolkit import LIMITS, folded, listing
from nrpkit_plugins.planning.reader.assembly.sprint_cells import first_month, names_by_item, restarts
from nrpkit_plugins.planning.reader.assembly.sprint_names import Name, following, is_month, read_name
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import holds_sprints, holds_versions
from nrpkit_plugins.planning.reader.items.item import Item, ids_of
from nrpkit_plugins.planning.reader.questions import Log

# How far the names are continued, in search of the next sprint that the file has.
_LONGEST_GAP = 12


@dataclass(eq=False)
class Sprint:
    """One team's sprint.

    Attributes:
        spellings: How often the file writes its name in each way.
        items: The items whose last sprint it is.
        carried_over: Whether some item was in it, and is in a later sprint too.
    """

    name: Name
    spellings: Counter[str] = field(default_factory=Counter)
    items: list[Item] = field(default_factory=list)
    carried_over: bool = False
    over: bool = False

    @property
    def spelling(self) -> str:
        """The commonest spelling, and of those the longest."""
        return max(self.spellings, key=lambda text: (self.spellings[text], len(text), text))


class Period(list[Sprint]):
    """The sprints that run side by side."""

    @property
    def name(self) -> str:
        """Web Sprint 2 and App Sprint 2 are "Sprint 2". Names that share no number are joined by " / "."""
        if len(self) == 1:
            return self[0].spelling
        names = [read_name(sprint.spelling) for sprint in self]
        same_numbers = len({name.numbers for name in names}) == 1
        cores = [name.text[name.core] for name in names if name.core]
        if same_numbers and cores:
            return max(cores, key=lambda text: (len(text), text))
        return " / ".join(sorted(name.text for name in names))

    @property
    def items(self) -> list[Item]:
        return [item for sprint in self for item in sprint.items]

    @property
    def over(self) -> bool:
        return all(sprint.over for sprint in self)


class Sprints:
    """`periods` are in the order that their names give. Names that give none keep the order of the items."""

    def __init__(self, layout: Layout, items: Sequence[Item]) -> None:
        named = names_by_item(layout, items)
        names = {name.text: name for listed in named.values() for name in listed}.values()
        self._all_have_years = all(name.year for name in names if name.core)
        self._first_month = first_month(names)
        self._restarts = restarts(named)
        self._side_by_side = holds_sprints(layout)
        self._carries_over = not holds_versions(layout)

        # Only the periods show which sprint each team is in. If their numbers are far apart, group again.
        self._shifts: dict[str, int] = {}
        self.periods = self._grouped(named)
        self._shifts = _shifts(self.periods)
        if self._shifts:
            self.periods = self._grouped(named)

    def _grouped(self, named: Mapping[Item, list[Name]]) -> list[Period]:
        by_period: dict[object, dict[str, Sprint]] = {}
        for item, names in named.items():
            last = self._latest(names)
            for name in names:
                by_series = by_period.setdefault(self._period_key(name), {})
                sprint = by_series.setdefault(name.series, Sprint(name))
                sprint.spellings[name.text] += 1
                if self._carries_over and self._period_key(name) != self._period_key(last):
                    sprint.carried_over = True
                # A row may name its last sprint twice.
                if name is last and item not in sprint.items[-1:]:
                    sprint.items.append(item)

        periods = self._in_order([Period(by_series.values()) for by_series in by_period.values()])
        self._mark_over(periods)
        return periods

    def _latest(self, names: Sequence[Name]) -> Name:
        """Return the latest of an item's sprints. Where the names do not tell, it is the last that is listed."""
        if all(self._place(name) for name in names):
            return max(reversed(names), key=self._place)
        return names[-1]

    def _place(self, name: Name) -> tuple[int, ...]:
        """Return what a name sorts by. It is empty if the name gives no order."""
        if is_month(name) and not name.year:
            return ((name.numbers[0] - self._first_month) % 12,)

        numbers = name.numbers
        if len(numbers) == 1:
            number = numbers[0]
            restart = self._restarts.get(name.series)
            if restart and number < restart.first:
                number += restart.last
            numbers = (number + self._shifts.get(name.series, 0),)

        # "Sprint 3 (2027)" must sort with a plain "Sprint 4", so a sprint's year counts only if all have one.
        if name.year and (self._all_have_years or not name.core):
            return (name.year, *numbers)
        return numbers

    def _period_key(self, name: Name) -> object:
        """Return what the names of one period have in common. Versions such as Web 2 and App 2 stay apart."""
        place = self._place(name)
        if not place:
            return folded(name.text) or name.text
        if name.core or self._side_by_side:
            return place
        return (name.series, *place)

    def _in_order(self, periods: list[Period]) -> list[Period]:
        """Sort the periods whose names give an order. The others stay where they are."""

        def place(period: Period) -> tuple[int, ...]:
            return self._place(period[0].name)

        ordered = iter(sorted(filter(place, periods), key=place))
        return [next(ordered) if place(period) else period for period in periods]

    def _mark_over(self, periods: Sequence[Period]) -> None:
        """A sprint is over if work was carried on from it, or all in it is done. So may be those before it."""
        by_series: dict[str, list[Sprint]] = {}
        for sprint in _sprints_of(periods):
            sprint.over = sprint.carried_over or all(item.done for item in sprint.items)
            if self._place(sprint.name):
                by_series.setdefault(sprint.name.series, []).append(sprint)
        for series in by_series.values():
            _close_earlier(series)

    def by_offset(self) -> dict[int, Period]:
        """Number the periods so that the first open one is 0. Those that the naming skips count too."""
        skipped = self.skipped_names()
        numbered = {}
        number = 0
        for period in self.periods:
            number += 1 + len(skipped.get(period.name, ()))
            numbered[number] = period

        first_open = next((at for at, period in numbered.items() if not period.over), number + 1)
        return {at - first_open: period for at, period in numbered.items()}

    def left_over(self) -> dict[Item, str]:
        """Return the open items whose last sprint is over, with its name."""
        closed = [sprint for sprint in _sprints_of(self.periods) if sprint.over]
        return {item: sprint.spelling for sprint in closed for item in sprint.items if not item.done}

    def last_of(self) -> dict[Item, Sprint]:
        """Return the last sprint of each item that is in any."""
        return {item: sprint for sprint in _sprints_of(self.periods) for item in sprint.items}

    def names_by_series(self) -> dict[str, dict[str, str]]:
        """Where sprints run side by side, return what each team calls each period, or would call it."""
        if not _any_side_by_side(self.periods):
            return {}

        names: dict[str, dict[str, str]] = {}
        latest: dict[str, str] = {}
        for period_name, place, sprints in self._timeline():
            own = {sprint.name.series: sprint.spelling for sprint in sprints}
            continued = {
                series: self._name_at(place, after=text) for series, text in latest.items() if series not in own
            }
            spellings = {series: text for series, text in continued.items() if text} | own
            for series, spelling in spellings.items():
                names.setdefault(series, {})[period_name] = spelling
            if place:
                latest |= spellings

        # Where a team has no sprint and none can be named, its items join another's.
        fallback = {period.name: period[0].spelling for period in self.periods}
        return {series: fallback | spellings for series, spellings in names.items()}

    def _timeline(self) -> Iterator[tuple[str, tuple[int, ...], Sequence[Sprint]]]:
        """Yield each period's name, its place and its sprints. The skipped and the later periods have no sprints."""
        skipped = self.skipped_names()
        begun = False
        for period in self.periods:
            # A plan passes over a period that is over, so among the open ones it takes no turn in a team's naming.
            if begun and period.over:
                continue
            begun |= not period.over
            for name in skipped.get(period.name, ()):
                yield name, self._place(read_name(name)), ()
            yield period.name, self._place(period[0].name), period
        for name in self.later_names():
            yield name, self._place(read_name(name)), ()

    def _name_at(self, place: tuple[int, ...], *, after: str) -> str | None:
        """Return a team's name for a period: that with the period's number or, if numbers differ in kind, its next."""
        if not place:
            return None
        for name in islice(self._after(after), LIMITS.releases):
            own_place = self._place(read_name(name))
            if own_place == place:
                return name
            if own_place > place:
                break
        return next(self._after(after), None)

    def later_names(self) -> list[str]:
        """Continue the naming of the last period that has a number."""
        numbered = [period for period in self.periods if self._place(period[0].name)]
        if not numbered:
            return []

        if self._shifts:
            names = self._after_each_team(numbered)
        else:
            last = read_name(numbered[-1].name)
            # A period of several teams is named without any team's prefix.
            text = last.text[last.core] if last.core and _any_side_by_side(numbered) else last.text
            names = self._after(text)

        taken = {period.name for period in self.periods}
        return [name for name in dict.fromkeys(islice(names, LIMITS.releases)) if name not in taken]

    def _after_each_team(self, periods: Sequence[Period]) -> Iterator[str]:
        """Continue teams whose numbers differ, as in "App Sprint 14 / Web Sprint 5", from the last period on."""
        last_name = {sprint.name.series: sprint.spelling for sprint in _sprints_of(periods)}
        last_number = {series: self._place(read_name(last_name[series]))[-1] for series in sorted(self._shifts)}
        end = max(last_number.values())
        by_team = [islice(self._after(last_name[series]), end - number, None) for series, number in last_number.items()]
        return (" / ".join(names) for names in zip(*by_team, strict=False))

    def _after(self, name: str) -> Iterator[str]:
        """Yield the names that follow one."""
        step = self._step()
        for position in count(1):
            next_name = following(name)
            if not next_name:
                return
            name = next_name
            if position % step == 0:
                yield name

    def _step(self) -> int:
        """Return by how much the numbers rise. Fortnights that are named by their weeks count in twos."""
        numbers = [period[0].name.numbers[-1] for period in self.periods if period[0].name.numbers]
        steps = [later - earlier for earlier, later in pairwise(numbers) if later > earlier]
        regular = len(steps) > 1 and len(set(steps)) == 1
        return steps[0] if regular and steps[0] <= 10 else 1

    def skipped_names(self) -> dict[str, list[str]]:
        """Return the names that the numbering skips before each period: Sprint 3, if Sprint 4 follows Sprint 2."""
        skipped = {}
        # Our own names begin at 1.
        names = ["Release 0", *(period.name for period in self.periods)]
        for before, name in pairwise(names):
            candidates = list(islice(self._after(before), _LONGEST_GAP))
            places = [self._series_and_place(candidate) for candidate in candidates]
            place = self._series_and_place(name)
            if place in places[1:]:
                skipped[name] = candidates[: places.index(place)]
        return skipped

    def _series_and_place(self, text: str) -> tuple[str, tuple[int, ...]]:
        name = read_name(text)
        return name.series, self._place(name)

    def describe(self, planned: Sequence[Item], log: Log) -> None:
        self._describe_closed(planned, log)
        self._describe_teams(log)

    def _describe_closed(self, planned: Sequence[Item], log: Log) -> None:
        over = [period.name for period in self.periods if period.over]
        if not over:
            return
        shown = listing(over) if len(over) < 5 else f"{listing(over[:1])} to {listing(over[-1:])}"
        note = f"These are over, since all in them is done or work was carried on from them: {shown}."
        left_over = self.left_over()
        if ids := ids_of(item for item in planned if item in left_over):
            note += f" Left in them, and so in no release: {ids}."
        log.note(note)

    def _describe_teams(self, log: Log) -> None:
        open_periods = [period for period in self.periods if not period.over]
        if shared := [period for period in open_periods if len(period) > 1]:
            example = listing(sorted(sprint.spelling for sprint in shared[0]))
            log.note(f"Sprints that run side by side are one release, such as {example}.")

        names = [sprint.name for sprint in _sprints_of(open_periods) if sprint.name.core]
        several_teams = len({name.series for name in names}) > 1
        if several_teams and not _any_side_by_side(self.periods):
            order = listing(name.text for name in names)
            log.warn(f"Nothing shows which of these sprints run side by side, so they come one after another: {order}.")


def _sprints_of(periods: Sequence[Period]) -> list[Sprint]:
    return [sprint for period in periods for sprint in period]


def _any_side_by_side(periods: Sequence[Period]) -> bool:
    return any(len(period) > 1 for period in periods)


def _shifts(periods: Sequence[Period]) -> dict[str, int]:
    """Return what to add to each team's numbers, so that the sprints that are running now form one period.

    If Web is in Sprint 4 and App in Sprint 13, that is 0 for Web and -9 for App.
    """
    first_open: dict[str, int] = {}
    begun: set[str] = set()
    for sprint in _sprints_of(periods):
        name = sprint.name
        if not name.core or len(name.numbers) != 1 or name.series in first_open:
            continue
        if any(item.done or item.started for item in sprint.items):
            begun.add(name.series)
        if not sprint.over:
            first_open[name.series] = name.numbers[0]

    running = {series: number for series, number in first_open.items() if series in begun}
    if len(running) < 2:
        return {}
    lowest = min(running.values())
    # Numbers that differ by 1 need no shift: one team may close its sprint a day before another.
    if max(running.values()) - lowest < 2:
        return {}
    return {series: lowest - number for series, number in running.items()}


def _close_earlier(series: Sequence[Sprint]) -> None:
    """Mark as over the sprints of a team that come before one that is over.

    A few items that were finished early do not end the sprints before theirs, while those hold more open work.
    """
    still_open: list[Sprint] = []
    finished = 0
    for sprint in series:
        if not sprint.over:
            still_open.append(sprint)
            continue
        finished += sum(not item.dropped for item in sprint.items)
        if sprint.carried_over or finished >= _open_work(still_open):
            for earlier in still_open:
                earlier.over = True
            still_open = []
            finished = 0


def _open_work(sprints: Sequence[Sprint]) -> int:
    """Count the open items. A started one is a strong sign that its sprint is running, so it counts three times."""
    items = [item for sprint in sprints for item in sprint.items]
    return sum(not item.done for item in items) + 2 * sum(item.started for item in items)
