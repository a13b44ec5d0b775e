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
        self._done_is_given = done is not None
        self._given_done = set(map(_key, done or ()))
        self._given_started = None if started is None else set(map(_key, started))
        self._has_closed_column = bool(layout.with_field("closed"))
        self._meanings: dict[str, bool | None] = {}

        # What was met, in order, for the notes and the warnings.
        self._open: dict[str, None] = {}
        self._unknown: dict[str, None] = {}
        self._unknown_ticks: dict[str, None] = {}

    def is_done(self, row: Row) -> bool:
        """Tell whether a row is finished or cancelled."""
        statuses = self._filled(row, "status")
        if row.struck or any(self._is_given_done(cell) for _, cell in statuses):
            return True
        if any(self._ticked(cell, column) for column, cell in self._filled(row, "done")):
            return True

        # The first status is that of the most telling column.
        column, status = statuses[0] if statuses else (None, "")
        meaning = self._meaning(status)
        if meaning:
            return True
        # A reopened issue may keep its resolution, so the category outranks it.
        category_is_open = meaning is False and column is not None and self._layout.columns[column].field == "category"
        if not category_is_open and self._is_resolved(row):
            return True

        if status:
            self._remember_open(status)
        return False

    def _filled(self, row: Row, role: str) -> list[tuple[int, str]]:
        return [(column, row.cell(column)) for column in self._layout.of(role) if not blank(row.cell(column))]

    def _is_resolved(self, row: Row) -> bool:
        return any(folded(cell) not in WORDS["unresolved"] for _, cell in self._filled(row, "resolution"))

    def _remember_open(self, status: str) -> None:
        """Keep a status for the note, or for the warning if nothing shows that it does not mean finished."""
        means_started = _key(status) in (self._given_started or ()) or _words(status) in WORDS["started"]
        is_known = means_started or self._meaning(status) is not None
        if is_known or self._done_is_given or self._has_closed_column:
            self._open[status] = None
        else:
            self._unknown[status] = None

    def is_started(self, row: Row) -> bool:
        """Tell whether work on an open item has begun. The most telling status that is known decides."""
        statuses = [cell for _, cell in self._filled(row, "status")]
        if self._given_started is not None:
            return any(_key(status) in self._given_started for status in statuses)

        for status in statuses:
            partly_done = re.fullmatch(r"[1-9]\d? ?%", status)
            if partly_done or _words(status) in WORDS["started"] | self._layout.tracker.started:
                return True
            if self._meaning(status) is not None:
                return False
        return False

    def is_dropped(self, row: Row) -> bool:
        """Tell whether an item that is not open was given up."""
        layout = self._layout
        words = [_words(cell) for role in ("status", "resolution") for cell in layout.cells(row, role)]
        # A tick or a date under a heading such as "Canceled" says so too.
        for column in layout.of("done"):
            if row.cell(column) and flag(row.cell(column)) is not False:
                words.append(layout.columns[column].key)
        return not WORDS["dropped"].isdisjoint(words)

    def describe(self, log: Log) -> None:
        if self._open:
            log.note(f"Statuses planned as open: {listing(self._open)}.")
        if self._unknown:
            cause = f"These statuses are not known, and are planned as open: {listing(self._unknown, 20)}."
            offers = _offer_each("If {} means finished", self._unknown)
            if len(offers) > 1:
                names = tuple(filter(None, map(printable, self._unknown)))[:_MOST_OFFERS]
                offers.append(offer("If several do, list them, as in", "done", names))
            log.warn(cause, *offers, offer("If all are open", "done", ()))
        if self._unknown_ticks and not self._done_is_given:
            heading = self._layout.headings(self._layout.of("done"))
            cause = f"Under {heading}, these count as finished: {listing(self._unknown_ticks)}."
            offers = _offer_each("If only {} does", self._unknown_ticks)
            log.warn(cause, *offers, offer("If none does", "done", ()))

    def _meaning(self, status: str) -> bool | None:
        """Tell whether a status means finished, in this tracker or in general, or None if that is not known."""
        if status not in self._meanings:
            tracker = self._layout.tracker
            key = folded(status[:100])
            is_trackers = key in tracker.done or key in tracker.open
            self._meanings[status] = key in tracker.done if is_trackers else finished(status)
        return self._meanings[status]

    def _is_given_done(self, cell: str) -> bool:
        return bool(self._given_done) and _key(cell) in self._given_done

    def _ticked(self, cell: str, column: int) -> bool:
        """Read a cell under a heading such as "Done": a share, a word, a tick or a date."""
        if self._is_given_done(cell):
            return True

        is_share = "%" in self._layout.columns[column].text or cell[0] == "0"
        if is_share and re.fullmatch(r"\d{1,3}([.,]\d+)?", cell):
            # A workbook stores 100% as 1.
            return cell.startswith("100") or (cell == "1" and "100" not in self._layout.sample(column))

        for answer in (finished(cell), flag(cell)):
            if answer is not None:
                return answer

        if re.search(r"\d\D+\d|\d{4}", cell[:100]):
            # A tracker writes the date when the work is over. A person may write the one that is planned.
            if self._layout.tracker.name:
                return True
            to_come = in_future(cell)
            if to_come is not None:
                return not to_come

        self._unknown_ticks[cell] = None
        return not self._done_is_given


@lru_cache(maxsize=1024)
def _words(status: str) -> str:
    """Reduce "2. In progress (web)" to its words."""
    return " ".join(word for word in folded(without_remark(status[:100])[0]).split() if not word.isdigit())


def _key(status: str) -> str:
    return folded(status) or printable(status)


def _offer_each(lead: str, statuses: Iterable[str]) -> list[Offer]:
    brief = [status for status in statuses if len(status) < 80 and printable(status)][:_MOST_OFFERS]
    return [offer(lead.format(shortened(status)), "done", (printable(status),)) for status in brief]
