"""Applying the user's edits to a Backlog."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from nrpkit import Instance, NrpkitError, Unit
from nrpkit.toolkit import LIMITS, Exact, at_most, exact, inert, listing
from nrpkit_plugins.planning.adapters.instance import instance_of
from nrpkit_plugins.planning.adapters.table import headings_of
from nrpkit_plugins.planning.model.backlog import LINK_KINDS, Backlog, Item, ItemSet, Link
from nrpkit_plugins.planning.model.settings import AddedSet, Settings
from nrpkit_plugins.planning.reader.assembly import gaps
from nrpkit_plugins.planning.reader.assembly.interactions import effort_fault
from nrpkit_plugins.planning.reader.assembly.links import Links
from nrpkit_plugins.planning.reader.questions import Log, Question, Refusal
from nrpkit_plugins.planning.reader.typed import TypedFigures

_NO_EFFORT = "none has an effort above 0"


class Edited(NamedTuple):
    """The `backlog` still has the items without an estimate, which the `instance` leaves out."""

    backlog: Backlog
    instance: Instance
    questions: list[Question]


def editable(backlog: Backlog, own_weights: Mapping[str, float]) -> Backlog:
    """Return a backlog with the user's weights, and with the ids that it will have in a saved table."""
    weights = backlog.weights_with(own_weights)
    # An editor shows the unit beside each field, so a plain number is never meant in the one that the file writes.
    backlog = replace(backlog, weights=weights, unit=backlog.unit._replace(typed=""))
    return backlog.with_ids(inert) if any(inert(item.id) != item.id for item in backlog.items) else backlog


def editable_headings(backlog: Backlog) -> list[str]:
    """Where the work follows the rank, the values follow from it, and cannot be edited."""
    headings = headings_of(backlog)
    return [*headings.efforts, *([] if backlog.follows_rank else headings.values)]


def edited(backlog: Backlog, settings: Settings) -> Edited:
    """An edit that names an item or a column which is no longer there is passed over."""
    log = Log("")
    changed = _Editor(backlog, settings, log).backlog()
    _refuse_if_blocked(log)
    # Efforts of 0 in the file have been asked about already.
    if not any(item.effort == 0 for item in backlog.planned):
        if not any(item.effort for item in changed.planned):
            raise log.nothing_left(_NO_EFFORT)
        gaps.warn_of_zeros([item for item in changed.planned if item.effort == 0], log)

    planned = _without_gaps(changed, log)
    try:
        instance = instance_of(planned, warnings=[question.worded() for question in log.questions])
    except NrpkitError as error:
        raise log.error(str(error)) from None
    return Edited(changed, instance, log.questions)


class _Editor:
    def __init__(self, backlog: Backlog, settings: Settings, log: Log) -> None:
        self._backlog = backlog
        self._settings = settings
        self._log = log
        self._figures = TypedFigures(settings.reading, log)
        self._headings = headings_of(backlog)
        self._editable = editable_headings(backlog)
        self._ids = {item.id for item in backlog.planned}
        self._unit = self._unit_after_edits()

    def backlog(self) -> Backlog:
        backlog = self._backlog
        settings = self._settings
        links = [Link(*link) for link in settings.links]
        sets = list(backlog.sets)
        for added in settings.interactions:
            if self._ids.issuperset(added.when):
                with self._blamed_on("An interaction"):
                    sets.append(self._set(added))
        return replace(
            backlog,
            items=tuple(map(self._item, backlog.items)),
            links=(*backlog.links, *(link for link in links if self._ids.issuperset((link.first, link.second)))),
            sets=tuple(sets),
            unit=self._unit,
            weights=self._weights(),
        )

    def _cells(self, id_: str) -> dict[str, str]:
        typed = self._settings.edits.get(id_, {}) if id_ in self._ids else {}
        return {heading: text for heading, text in typed.items() if heading in self._editable}

    def _unit_after_edits(self) -> Unit:
        """If the user's durations are the only estimates that are left, the unit is hours."""
        backlog = self._backlog
        typed = []
        own_estimates_remain = False
        for item in backlog.planned:
            cells = [text for heading, text in self._cells(item.id).items() if heading in self._headings.efforts]
            typed += cells
            own_estimates_remain |= bool(item.effort) and len(cells) < len(self._headings.efforts)
        if backlog.unit.worth or own_estimates_remain or not any(map(self._figures.is_duration, typed)):
            return backlog.unit
        return self._figures.hours()

    def _item(self, item: Item) -> Item:
        cells = self._cells(item.id)
        if any(heading in cells for heading in self._headings.efforts):
            with self._blamed_on(item.id):
                item = self._with_effort(item, cells)
        if any(heading in cells for heading in self._headings.values):
            with self._blamed_on(item.id):
                own = zip(self._headings.values, item.values, strict=False)
                values = (self._figures.value(cells[heading]) if heading in cells else value for heading, value in own)
                item = replace(item, values=tuple(values))
        return item

    def _with_effort(self, item: Item, cells: Mapping[str, str]) -> Item:
        """A typed effort is the item's estimate, in place of a guess or of three points."""
        own_team = next((team for team, share in item.shares.items() if share), item.team)
        shares: dict[str, Exact] = {}
        for heading, team in self._headings.efforts.items():
            if heading in cells:
                share = self._figures.effort(cells[heading], self._unit)
            else:
                share = None if item.effort is None else item.shares.get(team or "", 0)
            if share is not None:
                shares[own_team if team is None else team] = share
        effort = sum(shares.values()) if shares else None
        return replace(item, effort=effort, shares=shares, range=None, guessed=False)

    def _set(self, added: AddedSet) -> ItemSet:
        cells = {heading: text for heading, text in added.cells.items() if heading in self._editable}
        members = tuple(dict.fromkeys(added.when))
        efforts = [self._figures.added_effort(cells.get(heading, ""), self._unit) for heading in self._headings.efforts]
        values = [self._figures.value(cells.get(heading, "")) or 0 for heading in self._headings.values]
        if fault := effort_fault(listing(members), efforts, len(members)):
            raise self._log.error(fault)
        return ItemSet(members, tuple(values), sum(efforts))

    def _weights(self) -> dict[str, Exact]:
        backlog = self._backlog
        if backlog.follows_rank:
            return {}
        weights = dict(backlog.weights)
        for who, heading in zip(backlog.valuers, self._headings.values, strict=True):
            if heading in self._settings.weights:
                weights[who] = exact(self._settings.weights[heading], f"The weight of {who}")
        return weights

    @contextmanager
    def _blamed_on(self, place: str) -> Iterator[None]:
        """Keep a refusal with the place of the edit, and go on, so that the user hears of all at once."""
        try:
            yield
        except Refusal as refusal:
            self._log.blocks.append(Refusal(*(replace(question, place=place) for question in refusal.questions)))


def _refuse_if_blocked(log: Log) -> None:
    if log.blocks:
        raise Refusal(*log.questions)


def _without_gaps(backlog: Backlog, log: Log) -> Backlog:
    """Leave out the items that have no estimate, and settle the values of the others."""
    in_valued_sets = {id_ for one in backlog.sets if any(one.values) for id_ in one.members}
    if all(item.effort is None for item in backlog.planned):
        raise log.nothing_left(_NO_EFFORT)
    if not (backlog.follows_rank or in_valued_sets or any(item.rated for item in backlog.planned)):
        raise log.nothing_left("none has a value")

    by_id = {item.id: item for item in backlog.planned}
    links: Links[Item] = {kind: [] for kind in LINK_KINDS}
    for first, kind, second in backlog.links:
        links[kind].append((by_id[first], by_id[second]))
    kept, _ = gaps.without_unestimated(backlog.planned, links, log)
    at_most(len(kept), LIMITS.requirements, "requirements")
    backlog = backlog.without(by_id.keys() - {item.id for item in kept})

    if backlog.follows_rank:
        return _valued_by_place(backlog)
    # What is in a set of value needs none of its own.
    gaps.tell_of_unrated([item for item in kept if item.id not in in_valued_sets], log)
    return backlog


def _valued_by_place(backlog: Backlog) -> Backlog:
    """An item's value is its effort × its place from the bottom, so it keeps its place when its effort is edited."""
    places = {item: place for place, item in enumerate(reversed(backlog.planned), 1)}
    items = (
        replace(item, values=(places[item] * (item.effort or 0),)) if item in places else item for item in backlog.items
    )
    return replace(backlog, items=tuple(items))
