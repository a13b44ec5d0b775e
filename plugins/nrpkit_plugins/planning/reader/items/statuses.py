"""Telling finished work from open work."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from nrpkit.toolkit import folded, listing, shortened
from nrpkit_plugins.planning.reader.cells import blank, finished, flag
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.dates import in_future
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.questions import Log, Offer, offer, printable
from nrpkit_plugins.planning.reader.scales import without_remark
from nrpkit_plugins.planning.reader.sources.sheet import Row

_MOST_OFFERS = 6


class Statuses:
    """Reads each row's status, done columns and resolution. `done` and `started` are the user's own statuses."""

    def __init__(self, layout: Layout, done: Sequence[str] | None, started: Sequence[str] | None = None) -> None:
        self._layout = layout
        self._answered = done is not None
        self._own = set(map(_key, done or ()))
        self._started = None if started is None else set(map(_key, started))
        self._known: dict[str, bool | None] = {}
        self._open: dict[str, None] = {}
        self._unknown: dict[str, None] = {}
        self._marks: dict[str, None] = {}
        self._flagged = bool(layout.with_field("closed"))

    def is_done(self, row: Row) -> bool:
        layout = self._layout
        said = [(column, cell) for column in layout.of("status") if not blank(cell := row.cell(column))]
        if row.struck or any(self._is_own(cell) for _, cell in said):
            return True
        if any(self._ticked(cell, column) for column in layout.of("done") if not blank(cell := row.cell(column))):
            return True
        column, status = said[0] if said else (0, "")
        if status not in self._known:
            self._known[status] = self._meaning(status)
        # A reopened issue may keep its resolution, so the category outranks it.
        categorised = bool(said) and layout.columns[column].field == "category" and self._known[status] is not None
        resolutions = (cell for cell in layout.cells(row, "resolution") if not blank(cell))
        resolved = any(folded(one) not in WORDS["unresolved"] for one in resolutions)
        if self._known[status] or (resolved and not categorised):
            return True
        if status:
            known = (
                self._known[status] is not None
                or _key(status) in (self._started or ())
                or _words(status) in WORDS["started"]
            )
            doubtful = not (known or self._answered or self._flagged)
            (self._unknown if doubtful else self._open)[status] = None
        return False

    def is_started(self, row: Row) -> bool:
        """Tell whether work on an open item has begun. The most telling status that is known decides."""
        said = [cell for cell in self._layout.cells(row, "status") if not blank(cell)]
        if self._started is not None:
            return any(_key(cell) in self._started for cell in said)
        for cell in said:
            if _words(cell) in WORDS["started"] | self._layout.tracker.started or re.fullmatch(r"[1-9]\d? ?%", cell):
                return True
            if self._meaning(cell) is not None:
                return False
        return False

    def is_dropped(self, row: Row) -> bool:
        """Tell whether an item that is not open was given up."""
        layout = self._layout
        ticked = [
            layout.columns[at].key for at in layout.of("done") if flag(row.cell(at)) is not False and row.cell(at)
        ]
        said = map(_words, [*layout.cells(row, "status"), *layout.cells(row, "resolution")])
        return not WORDS["dropped"].isdisjoint([*said, *ticked])

    def describe(self, log: Log) -> None:
        if self._open:
            log.note(f"Statuses planned as open: {listing(self._open)}.")
        if self._unknown:
            cause = f"These statuses are not known, and are planned as open: {listing(self._unknown, 20)}."
            offers = _each("If {} means finished", self._unknown)
            if len(offers) > 1:
                names = tuple(filter(None, map(printable, self._unknown)))[:_MOST_OFFERS]
                offers.append(offer("If several do, list them, as in", "done", names))
            log.warn(cause, *offers, offer("If all are open", "done", ()))
        if self._marks and not self._answered:
            heading = self._layout.headings(self._layout.of("done"))
            cause = f"Under {heading}, these count as finished: {listing(self._marks)}."
            log.warn(cause, *_each("If only {} does", self._marks), offer("If none does", "done", ()))

    def _meaning(self, status: str) -> bool | None:
        tracker = self._layout.tracker
        key = folded(status[:100])
        return key in tracker.done if key in tracker.done | tracker.open else finished(status)

    def _is_own(self, cell: str) -> bool:
        return bool(self._own) and _key(cell) in self._own

    def _ticked(self, cell: str, column: int) -> bool:
        if self._is_own(cell):
            return True
        if re.fullmatch(r"\d{1,3}([.,]\d+)?", cell) and ("%" in self._layout.columns[column].text or cell[0] == "0"):
            return cell.startswith("100") or (cell == "1" and "100" not in self._layout.sample(column))
        for answer in (finished(cell), flag(cell)):
            if answer is not None:
                return answer
        # A tracker writes the date when the work is over. A person may write the one that is planned.
        dated = re.search(r"\d\D+\d|\d{4}", cell[:100])
        if dated and (to_come := not self._layout.tracker.name and in_future(cell)) is not None:
            return not to_come
        self._marks[cell] = None
        return not self._answered


@lru_cache(maxsize=1024)
def _words(status: str) -> str:
    """Reduce "2. In progress (web)" to its words."""
    return " ".join(word for word in folded(without_remark(status[:100])[0]).split() if not word.isdigit())


def _key(status: str) -> str:
    return folded(status) or printable(status)


def _each(lead: str, statuses: Iterable[str]) -> list[Offer]:
    brief = [status for status in statuses if len(status) < 80 and printable(status)][:_MOST_OFFERS]
    return [offer(lead.format(shortened(status)), "done", (printable(status),)) for status in brief]
