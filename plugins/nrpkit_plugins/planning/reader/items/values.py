"""Values: numbers, priority words, priority ranks and formulas."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from nrpkit.toolkit import Exact, folded, quoted
from nrpkit_plugins.planning.reader.cells import blank, is_number
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout, Score
from nrpkit_plugins.planning.reader.dialects import SCALES, WORDS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.items.rows import shows_values
from nrpkit_plugins.planning.reader.options import FORMULA, Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, Offer, Option, offer, wrong
from nrpkit_plugins.planning.reader.scales import Scale
from nrpkit_plugins.planning.reader.sources.sheet import Row

_RANK_VALUES = (8, 5, 3, 2, 1)
_MEANINGS = (
    offer("If 1 is the highest", "priority_numbers", "rank"),
    offer("If more is better", "priority_numbers", "value"),
)
# "80%", and in a method's columns "3 (high)" or "200 users".
_PERCENT = re.compile(r"(.*\d)\s*%")
_ANNOTATED = re.compile(r"([\d.,]+%?)\s+(?:\(.*\)|[-–=].*|[^\W\d_]{3,}.*)")
_WHOLE_PERCENT = re.compile(r"[2-9]\d$|100$")
_THOUSANDS = re.compile(r"(.*\d)\s*[kK]")


class ValueReader:
    """Reads each item's value for each stakeholder."""

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout = layout
        self._numerals = numerals
        self._options = options
        self._log = log
        self._scale = Scale("value", options.value_scale)
        rated = layout.of("formula") if layout.score and layout.score.method == "RICE" else layout.of("value")
        self._scale.expect(cell for column in rated for cell in layout.sample(column))
        self._columns = {who: [at] for who, at in layout.stakeholders.items()} or {"value": layout.of("value")}
        self._numbers = self._meaning_of_numbers() if options.priority_numbers == "auto" else options.priority_numbers
        self._asked_of_numbers = False
        self._known: dict[tuple[type, str], Exact | None] = {}
        confidences = [at for at in layout.of("formula") if layout.columns[at].field == "confidence"]
        self._percentages = {at for at in confidences if any(map(_WHOLE_PERCENT.match, layout.sample(at)))}

    def read(self, items: Sequence[Item]) -> None:
        if self._numbers == "rank":
            with self._log.going_on():
                self._rank(items)
        for item in items:
            # Where the value is refused, this stands in for it, so that the item is not also called unrated.
            item.values = [1] * len(self._columns)
            with self._log.going_on():
                if score := self._layout.score:
                    item.values = [self._computed(score, item)]
                else:
                    item.values = [self._stated(item, columns) for columns in self._columns.values()]
        self._scale.describe(self._log)

    def of_row(self, row: Row) -> list[Exact]:
        """Return each stakeholder's value in a row that is no item. A blank is 0, and a number is never a rank."""
        if score := self._layout.score:
            value = self._computed(score, Item(row, "this interaction", "", [], done=False))
            rated = [at for at in score.columns.values() if at not in self._layout.of("effort")]
            if value is None and not all(blank(row.cell(at)) for at in rated):
                parts = self._layout.headings(list(score.columns.values()))
                raise self._log.error(f"the value is worked out, so it needs all of: {parts}.", row=row.number)
            return [value or 0]
        cells = [next(filter(None, map(row.cell, columns)), "") for columns in self._columns.values()]
        numbers = [0 if blank(cell) else self._number(cell, row.number) for cell in cells]
        return [self._read(cell, row.number) if one is None else one for cell, one in zip(cells, numbers, strict=True)]

    def default(self, default: str) -> Exact:
        value = self._scale.get(default)
        option = Option("default_value")
        if value is None and (value := self._numerals.read(default, 0)) is None:
            raise wrong(option, f"{option} must be a number or a priority, not {quoted(default)}.")
        return value

    def weights(self, row: Row | None) -> dict[str, Exact]:
        if row is None or not self._layout.of("value") or not shows_values(self._layout, row, ("value",), self._log):
            return {}
        weights = {}
        given = set(map(folded, self._options.weights or ()))
        for who, (column, *_) in self._columns.items():
            if not blank(cell := row.cell(column)):
                if (weight := self._numerals.read(cell, row.number)) is None or weight < 0:
                    self._log.block(f"the weight of {who} is {quoted(cell)}; it must be 0 or more.", row=row.number)
                weights[who] = weight or 0
            elif len(self._columns) > 1 and folded(who) not in given:
                # C++ and C# differ only in their signs.
                key = who if re.fullmatch(r"\w+[+#]+", who) else folded(who).replace(" ", "_")
                cause = f"Row {row.number} gives no weight for {who}, so it is 1."
                self._log.warn(cause, offer("To set it", f"weights.{key}", NUMBER))
        return weights

    def priorities(self, items: Sequence[Item]) -> dict[str, list[str]]:
        """Return the ids at each priority, from the highest down, where priorities are words or ranks."""
        layout = self._layout
        scale = self._scale
        own = layout.of("value") if len(self._columns) == 1 else []
        for column in [*layout.with_field("moscow", "priority"), *own]:
            levels: dict[str, list[str]] = {}
            spelling: dict[str, str] = {}
            for item in items:
                if scale.get(cell := (item.rated_by or item).row.cell(column)) is not None:
                    levels.setdefault(spelling.setdefault(cell.casefold(), cell), []).append(item.id)
            if levels:
                return dict(sorted(levels.items(), key=lambda level: -(scale.get(level[0]) or 0)))
        return {}

    def _meaning_of_numbers(self) -> str:
        """Return "rank" or "value", or "auto" where the user must say."""
        layout = self._layout
        if not layout.of("value") or layout.stakeholders:
            return "value"
        heading = layout.columns[layout.of("value")[0]]
        sample = layout.sample(layout.of("value")[0])
        if heading.field == "priority" and layout.tracker.first_rank is not None:
            return "rank"
        # Where all have one priority, it does not matter which way it counts.
        if heading.field == "priority" and 1 < len(sample) < SAMPLE and len(set(sample)) == 1:
            return "rank"
        if "value" not in layout.chosen:
            return "auto" if heading.field in ("priority", "moscow") else "value"
        whole = [int(cell.split(".")[0]) for cell in sample if re.fullmatch(r"\d{1,6}(\.0+)?", cell, re.ASCII)]
        all_whole = bool(whole) and len(whole) == sum(map(is_number, sample))
        if all_whole and heading.like_a_rank and max(whole) <= max(10, len(layout.rows)):
            return "auto"
        if all_whole and not heading.field and not heading.mentions("worth") and 1 < max(whole) <= 5:
            self._log.warn(f"In {layout.headings(layout.of('value'))}, more is taken to be better.", *_MEANINGS)
        return "value"

    def _rank(self, items: Sequence[Item]) -> None:
        """Turn ranks, where the lowest number is the most important, into values."""
        ranks: dict[str, Exact] = {}
        for item in items:
            for cell in self._layout.cells(item.row, "value"):
                if (rank := self._numerals.read(cell, item.row.number)) is not None and self._scale.get(cell) is None:
                    ranks[cell] = rank
        unrated = self._layout.tracker.unrated
        first = 0 if 0 in ranks.values() and "0" not in unrated else 1
        few = all(rank - first in range(-1, len(_RANK_VALUES)) for rank in ranks.values())
        last = max(ranks.values(), default=0)
        for cell, rank in ranks.items():
            worth = _RANK_VALUES[int(rank) - first] if few else last + 1 - rank
            self._scale.note(cell, 0 if rank < first else worth)

    def _stated(self, item: Item, columns: list[int]) -> Exact | None:
        values = {self._value(item.row, column) for column in columns} - {None}
        if len(values) > 1:
            cause = f"{item.id} has two values under {self._layout.headings(columns)}."
            offers = (Offer(f"To read column {at + 1}", (self._layout.option("value", at),)) for at in columns)
            raise self._log.error(cause, *offers, row=item.row.number)
        return values.pop() if values else None

    def _computed(self, score: Score, item: Item) -> Exact | None:
        """Work out the formula. An item that lacks one of its parts has no value."""
        if any(blank(item.row.cell(column)) for column in score.columns.values()):
            return None
        parts = {name: self._part(item, column, score) for name, column in score.columns.items()}
        if None in parts.values():
            return None
        try:
            # Quotients are rounded, or the values would have no common unit.
            return round(score.formula.value(lambda name: Fraction(parts[name] or 0)), 6)
        except ZeroDivisionError:
            cause = f"{FORMULA} divides by 0 for {item.id}."
            raise self._log.error(cause, row=item.row.number, about=FORMULA) from None

    def _part(self, item: Item, column: int, score: Score) -> Exact | None:
        row = item.row
        cell = row.cell(column)
        field = self._layout.columns[column].field
        if self._layout.of("effort") == [column] and not is_number(cell):
            # A size or a duration is no priority. It counts as the effort that it stands for.
            return item.effort
        if score.method and len(cell) < 100:
            own = folded(cell) in map(folded, self._options.value_scale)
            if not own and field != "value" and (worth := SCALES.get(f"{field}s", {}).get(folded(cell))):
                return worth
            cell = annotated[1] if (annotated := _ANNOTATED.fullmatch(cell)) else cell
        if (number := self._number(cell, row.number)) is None:
            return self._value(row, column)
        whole_percent = score.method and column in self._percentages and "%" not in cell and number > 1
        return Fraction(number) / 100 if whole_percent else number

    def _number(self, cell: str, row: int) -> Exact | None:
        for pattern, factor in ((_PERCENT, Fraction(1, 100)), (_THOUSANDS, Fraction(1000))):
            if (found := pattern.fullmatch(cell[:40])) and (number := self._numerals.read(found[1], row)) is not None:
                return number * factor
        return self._numerals.read(cell, row)

    def _value(self, row: Row, column: int) -> Exact | None:
        cell = row.cell(column)
        if (key := (type(cell), cell)) not in self._known:
            unrated = blank(cell) or folded(cell[:20]) in WORDS["unrated"]
            self._known[key] = None if unrated else self._read(cell, row.number)
        return self._known[key]

    def _read(self, cell: str, row: int) -> Exact:
        if (value := self._scale.get(cell)) is not None:
            return value
        if (value := self._number(cell, row)) is None:
            cause = f"the value {quoted(cell)} is not a number or a known priority."
            raise self._log.error(cause, *self._scale_offers, row=row)
        if self._numbers == "auto" and not self._asked_of_numbers:
            self._asked_of_numbers = True
            cause = f"the priority {quoted(cell)} is a number, and 1 could be the highest or the lowest."
            self._log.block(cause, *_MEANINGS, row=row)
        return value

    @cached_property
    def _scale_offers(self) -> list[Offer]:
        layout = self._layout
        columns = [at for at in layout.of_all("value", "formula") if at not in layout.of("effort")]
        cells = dict.fromkeys(row.cell(at) for row in layout.rows for at in columns)
        figures = (_PERCENT, _THOUSANDS, *([_ANNOTATED] if layout.score else []))
        rated = (cell for cell in cells if not (blank(cell) or folded(cell[:20]) in WORDS["unrated"]))
        return self._scale.offers(
            cell for cell in rated if not (is_number(cell) or any(figure.fullmatch(cell[:100]) for figure in figures))
        )
