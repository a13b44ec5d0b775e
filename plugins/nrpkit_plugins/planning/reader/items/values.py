"""Values: numbers, priority words, priority ranks and formulas."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from nrpkit.toolkit import Exact, folded, quoted
from nrpkit_plugins.planning.reader.cells import blank, is_number
from nrpkit_plugins.planning.reader.columns.layout import SAMPLE, Layout, Score
from nrpkit_plugins.planning.reader.dialects import SCALES, WORDS
from nrpkit_plugins.planning.reader.items.amounts import PERCENT, THOUSANDS, Numerals
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.items.rows import refuse_broken_cells
from nrpkit_plugins.planning.reader.options import FORMULA, Options
from nrpkit_plugins.planning.reader.questions import NUMBER, Log, Offer, Option, offer, wrong
from nrpkit_plugins.planning.reader.scales import Scale
from nrpkit_plugins.planning.reader.sources.sheet import Row

# What the ranks 1 to 5 are worth, in a table that has no others.
_RANK_VALUES = (8, 5, 3, 2, 1)
_MEANINGS = (
    offer("If 1 is the highest", "priority_numbers", "rank"),
    offer("If more is better", "priority_numbers", "value"),
)
# In a method's columns: "3 (high)" or "200 users".
_ANNOTATED = re.compile(r"([\d.,]+%?)\s+(?:\(.*\)|[-–=].*|[^\W\d_]{3,}.*)")
_WHOLE_PERCENT = re.compile(r"[2-9]\d$|100$")


class ValueReader:
    """Reads each item's value for each stakeholder."""

    def __init__(self, layout: Layout, numerals: Numerals, options: Options, log: Log) -> None:
        self._layout = layout
        self._numerals = numerals
        self._options = options
        self._log = log
        self._columns = {who: [at] for who, at in layout.stakeholders.items()} or {"value": layout.of("value")}
        # The type is part of the key, since a workbook's stored number reads differently from the same text.
        self._cache: dict[tuple[type, str], Exact | None] = {}

        self._scale = Scale("value", options.value_scale)
        is_rice = layout.score and layout.score.method == "RICE"
        worded_columns = layout.of("formula" if is_rice else "value")
        self._scale.expect(cell for column in worded_columns for cell in layout.sample(column))

        self._numbers_mean: str = options.priority_numbers
        if self._numbers_mean == "auto":
            self._numbers_mean = self._meaning_of_numbers()
        self._asked_about_numbers = False

        # A confidence of 80 is 80%.
        confidences = [at for at in layout.of("formula") if layout.columns[at].field == "confidence"]
        self._percentages = {at for at in confidences if any(map(_WHOLE_PERCENT.match, layout.sample(at)))}

    def read(self, items: Sequence[Item]) -> None:
        if self._numbers_mean == "rank":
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
            return [self._computed_for_row(score, row)]

        cells = [next(filter(None, map(row.cell, columns)), "") for columns in self._columns.values()]
        numbers = [0 if blank(cell) else self._numerals.read_with_suffix(cell, row.number) for cell in cells]
        values = []
        for cell, number in zip(cells, numbers, strict=True):
            values.append(self._read(cell, row.number) if number is None else number)
        return values

    def _computed_for_row(self, score: Score, row: Row) -> Exact:
        value = self._computed(score, Item(row, id="this interaction", name="", aliases=[], done=False))
        columns = list(score.columns.values())
        has_some_part = any(not blank(row.cell(at)) for at in columns if at not in self._layout.of("effort"))
        if value is None and has_some_part:
            cause = f"the value is worked out, so it needs all of: {self._layout.headings(columns)}."
            raise self._log.error(cause, row=row.number)
        return value or 0

    def default(self, default: str) -> Exact:
        value = self._scale.get(default)
        if value is None:
            value = self._numerals.read(default, row=0)
        if value is None:
            option = Option("default_value")
            raise wrong(option, f"{option} must be a number or a priority, not {quoted(default)}.")
        return value

    def weights(self, row: Row | None) -> dict[str, Exact]:
        """Read each stakeholder's weight from the table's row of weights."""
        if row is None or not self._layout.of("value") or refuse_broken_cells(self._layout, row, ["value"], self._log):
            return {}

        given = set(map(folded, self._options.weights or ()))
        weights = {}
        for who, columns in self._columns.items():
            cell = row.cell(columns[0])
            if not blank(cell):
                weight = self._numerals.read(cell, row.number)
                if weight is None or weight < 0:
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
        columns = self._layout.with_field("moscow", "priority")
        if len(self._columns) == 1:
            columns += self._layout.of("value")
        for column in columns:
            if levels := self._levels(items, column):
                highest_first = sorted(levels, key=lambda level: -(self._scale.get(level) or 0))
                return {level: levels[level] for level in highest_first}
        return {}

    def _levels(self, items: Sequence[Item], column: int) -> dict[str, list[str]]:
        levels: dict[str, list[str]] = {}
        first_spelling: dict[str, str] = {}
        for item in items:
            cell = (item.rated_by or item).row.cell(column)
            if self._scale.get(cell) is not None:
                level = first_spelling.setdefault(cell.casefold(), cell)
                levels.setdefault(level, []).append(item.id)
        return levels

    def _meaning_of_numbers(self) -> str:
        """Return "rank" if 1 is the best, "value" if more is better, or "auto" where the user must say."""
        layout = self._layout
        if not layout.of("value") or layout.stakeholders:
            return "value"
        column = layout.of("value")[0]
        heading = layout.columns[column]
        sample = layout.sample(column)

        # Where all have one priority, it does not matter which way it counts.
        all_alike = 1 < len(sample) < SAMPLE and len(set(sample)) == 1
        if heading.field == "priority" and (layout.tracker.first_rank is not None or all_alike):
            return "rank"
        if "value" not in layout.chosen:
            return "auto" if heading.field in ("priority", "moscow") else "value"

        # The user chose the column, so it may have any heading. Only small whole numbers could be ranks.
        whole = [int(cell.split(".")[0]) for cell in sample if re.fullmatch(r"\d{1,6}(\.0+)?", cell, re.ASCII)]
        if not whole or len(whole) != sum(map(is_number, sample)):
            return "value"
        if heading.like_a_rank and max(whole) <= max(10, len(layout.rows)):
            return "auto"
        if not heading.field and not heading.mentions("worth") and 1 < max(whole) <= 5:
            self._log.warn(f"In {layout.headings(layout.of('value'))}, more is taken to be better.", *_MEANINGS)
        return "value"

    def _rank(self, items: Sequence[Item]) -> None:
        """Put the ranks on the scale, where the lowest number is the most important."""
        ranks: dict[str, Exact] = {}
        for item in items:
            for cell in self._layout.cells(item.row, "value"):
                rank = self._numerals.read(cell, item.row.number)
                if rank is not None and self._scale.get(cell) is None:
                    ranks[cell] = rank

        # 0 is the best rank, unless the tracker means "no priority" by it.
        best = 0 if 0 in ranks.values() and "0" not in self._layout.tracker.unrated else 1
        worst = max(ranks.values(), default=0)
        few_levels = all(rank - best in range(-1, len(_RANK_VALUES)) for rank in ranks.values())
        for cell, rank in ranks.items():
            if rank < best:
                self._scale.remember(cell, 0)
            elif few_levels:
                self._scale.remember(cell, _RANK_VALUES[int(rank) - best])
            else:
                self._scale.remember(cell, worst + 1 - rank)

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
        """Read one of a formula's columns."""
        cell = item.row.cell(column)
        if self._layout.of("effort") == [column] and not is_number(cell):
            # A size or a duration is no priority. It counts as the effort that it stands for.
            return item.effort

        if score.method and len(cell) < 100:
            if worth := self._on_methods_scale(cell, column):
                return worth
            if annotated := _ANNOTATED.fullmatch(cell):
                cell = annotated[1]

        number = self._numerals.read_with_suffix(cell, item.row.number)
        if number is None:
            return self._value(item.row, column)
        is_percentage = score.method and column in self._percentages and "%" not in cell and number > 1
        return Fraction(number) / 100 if is_percentage else number

    def _on_methods_scale(self, cell: str, column: int) -> Exact | None:
        """RICE has its own numbers for the words of impact and confidence. The user's scale goes before them."""
        field = self._layout.columns[column].field
        if field == "value" or folded(cell) in map(folded, self._options.value_scale):
            return None
        return SCALES.get(f"{field}s", {}).get(folded(cell))

    def _value(self, row: Row, column: int) -> Exact | None:
        cell = row.cell(column)
        key = (type(cell), cell)
        if key not in self._cache:
            self._cache[key] = None if _is_unrated(cell) else self._read(cell, row.number)
        return self._cache[key]

    def _read(self, cell: str, row: int) -> Exact:
        if (value := self._scale.get(cell)) is not None:
            return value
        if (value := self._numerals.read_with_suffix(cell, row)) is None:
            cause = f"the value {quoted(cell)} is not a number or a known priority."
            raise self._log.error(cause, *self._scale_offers, row=row)
        if self._numbers_mean == "auto" and not self._asked_about_numbers:
            self._asked_about_numbers = True
            cause = f"the priority {quoted(cell)} is a number, and 1 could be the highest or the lowest."
            self._log.block(cause, *_MEANINGS, row=row)
        return value

    @cached_property
    def _scale_offers(self) -> list[Offer]:
        """Ask for the numbers of the words in the value's columns."""
        layout = self._layout
        columns = [at for at in layout.of_all("value", "formula") if at not in layout.of("effort")]
        cells = dict.fromkeys(row.cell(at) for row in layout.rows for at in columns)
        return self._scale.offers(cell for cell in cells if not _is_unrated(cell) and not self._is_figure(cell))

    def _is_figure(self, cell: str) -> bool:
        patterns = [PERCENT, THOUSANDS, _ANNOTATED] if self._layout.score else [PERCENT, THOUSANDS]
        return is_number(cell) or any(pattern.fullmatch(cell[:100]) for pattern in patterns)


def _is_unrated(cell: str) -> bool:
    return blank(cell) or folded(cell[:20]) in WORDS["unrated"]
