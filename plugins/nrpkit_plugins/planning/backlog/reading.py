"""Reading a backlog, step by step."""

from pathlib import Path

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import LIMITS, Exact, at_most, read_bytes
from nrpkit_plugins.planning.backlog import header, roles
from nrpkit_plugins.planning.backlog.doubts import warn_of_unused
from nrpkit_plugins.planning.backlog.efforts import EffortReader
from nrpkit_plugins.planning.backlog.hierarchy import flatten
from nrpkit_plugins.planning.backlog.history import read_history
from nrpkit_plugins.planning.backlog.items import Item, read_items
from nrpkit_plugins.planning.backlog.layout import ROLES, Layout
from nrpkit_plugins.planning.backlog.links import Directory, Links, read_links, without_unestimated
from nrpkit_plugins.planning.backlog.missing import lacking
from nrpkit_plugins.planning.backlog.numerals import Numerals
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import (
    Log,
    NothingLeft,
    Option,
    Place,
    Refusal,
    ask,
    unknown_in,
    worded,
)
from nrpkit_plugins.planning.backlog.releases import current_releases
from nrpkit_plugins.planning.backlog.scoring import Score, settle_value
from nrpkit_plugins.planning.backlog.sources import read_sheets
from nrpkit_plugins.planning.backlog.status import Statuses
from nrpkit_plugins.planning.backlog.values import ValueReader


def paths_of(options: Options) -> list[Path]:
    if options.path == []:
        raise Refusal(ask(f"{Option('path')} lists no file.", about=Option("path")))
    return options.path if isinstance(options.path, list) else [options.path]


def lay_out(options: Options, log: Log) -> tuple[Layout, Score | None]:
    """Read every file, put their rows under one header, and give the columns their roles."""
    for role in options.columns:
        if role not in ROLES:
            raise unknown_in(Option("columns"), "role", role, ROLES)
    pages, paths = [], paths_of(options)
    for path in paths:
        own = Log(path.name, log.notes, log.questions, log.pages)
        sheets = read_sheets(read_bytes(path), options.sheet, options.encoding, options.separator, own)
        for page in header.find_pages(sheets, options.columns, own):
            if len(paths) > 1:
                page.rows = [row._replace(number=Place(row.number, path.name)) for row in page.rows]
            pages.append(page)
    layout = header.join(pages, log)
    header.check_chosen(layout, log)
    roles.settle(layout, log)
    return layout, settle_value(layout, options.value_formula, log)


class Reading:
    """`planned` are the open items that stand for themselves. `refusal` is set if all lack an effort or a value."""

    def __init__(self, options: Options) -> None:
        self._options, self.log = options, Log(paths_of(options)[0].name)
        log = self.log
        layout, score = lay_out(options, log)
        self.layout, self.planned = layout, list[Item]()
        if not any(map(layout.of, ("id", "name", "effort", "likely", "value", "formula"))) and (
            refusal := self._lacking()
        ):
            raise refusal
        numerals = Numerals(layout, options.decimal, log)
        self._items, self.weight_row = read_items(layout, numerals, Statuses(layout, options.done), log)
        self._directory = Directory(self._items, log)
        self.efforts = EffortReader(layout, numerals, options, log)
        self.values = ValueReader(layout, numerals, score, options, log)

        if not (unfinished := [item for item in self._items if not item.done]):
            raise NothingLeft(ask("no item is left to plan, since all are done or cancelled.", place=log.file))
        self.efforts.read(unfinished)
        self.values.read(unfinished)
        self._stands_for = flatten(self._items, layout, self._directory, log)
        if not (planned := [item for item in self._items if self._stands_for[item] == [item]]):
            raise log.nothing_left()
        self.planned = planned
        self.efforts.fill(planned)
        self.values.fill(planned)
        self.refusal = self._lacking()

    def links(self) -> Links:
        """Read the links, then say what was read and what was not."""
        choice, layout = self._options.unknown_links, self.layout
        lenient = choice == "ignore" or (choice == "auto" and bool(layout.tracker.name))
        links = read_links(self._items, layout, self._directory, self._stands_for, lenient, self.log)
        warn_of_unused(layout, self._items, self._directory, self.log)
        roles.describe(layout, self.log)
        return links

    def history(self) -> list[tuple[Exact, Exact]]:
        if self._options.history:
            return read_history(self._options, self.log)
        return self.efforts.history([item.row for item in self._items if item.done])

    def instance(self) -> Instance:
        if self.refusal:
            raise self.refusal
        planned, links = without_unestimated(self.planned, self.links(), self.log)
        if not planned:
            raise self.log.nothing_left()
        at_most(len(planned), LIMITS.requirements, f"requirements in {self.log.file}")
        requires: dict[str, list[str]] = {}
        for item, needed in links["requires"]:
            requires.setdefault(item.id, []).append(needed.id)
        efforts, values = self.efforts.by_team(planned), self.values.by_stakeholder(planned)
        weights, history = self.values.weights(self.weight_row), self.history()
        groups = {"priority": self.values.priorities(planned), "release": current_releases(self.layout, planned)}
        try:
            return Instance(
                ids=[item.id for item in planned],
                names=[item.name for item in planned],
                efforts=efforts,
                values=values,
                weights=weights,
                requires=requires,
                together=[(first.id, second.id) for first, second in links["together"]],
                excludes=[(first.id, second.id) for first, second in links["excludes"]],
                name=paths_of(self._options)[0].stem,
                notes=worded(self.log.notes),
                warnings=worded(self.log.questions),
                unit=self.efforts.unit(),
                ranges={item.id: item.range for item in planned if item.range},
                groups={kind: members for kind, members in groups.items() if members},
                history=history,
            )
        except NrpkitError as error:
            raise self.log.error(str(error)) from None

    def _lacking(self) -> Refusal | None:
        options, planned = self._options, self.planned
        has = {
            "effort": options.default_effort is not None or any(item.effort is not None for item in planned),
            "value": options.default_value is not None
            or any(one is not None for item in planned for one in item.values),
        }
        return None if all(has.values()) else lacking(self.layout, [role for role in has if not has[role]], self.log)
