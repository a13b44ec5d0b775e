"""The record of this stage: a table whose columns have roles."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import compress, count, filterfalse, islice
from typing import NamedTuple

from nrpkit.toolkit import listing, nearest, quoted, shortened
from nrpkit_plugins.planning.reader.cells import blank, narrow
from nrpkit_plugins.planning.reader.columns.formula import Formula
from nrpkit_plugins.planning.reader.columns.heading import Heading, loosely, read_heading
from nrpkit_plugins.planning.reader.dialects import FIELDS, LINK_ROLES, ROLE_OF, TRACKERS, Tracker
from nrpkit_plugins.planning.reader.questions import Log, Option, Refusal, printable
from nrpkit_plugins.planning.reader.sources.sheet import Paging, Row, Sheet

Chosen = Mapping[str, list[str] | None]
ROLES = (*FIELDS, "ignore")

_MOST_COLUMNS = 16_384
# What Hydra takes for text.
_NAME = re.compile(r"(?!(?:null|true|false|inf|nan)$)[^\W\d_]", re.IGNORECASE)
# Enough rows to tell what a column holds.
SAMPLE = 500


class Score(NamedTuple):
    """A formula, and the column of each name in it. `method` is set where we recognised it."""

    formula: Formula
    columns: dict[str, int]
    method: str = ""


@dataclass(eq=False)
class Layout:
    """A table, and what its columns are for. A column is known by its position, from 0.

    A heading names a field, such as "story_points". A role, such as "effort", is what the plan uses a column for.

    Attributes:
        chosen: The user's `instance.columns`: the headings for a role, or None to turn it off.
        roles: The columns of each role. Beside the ROLES that a user can name, the reader has a few of its own:
            "alias" and "numbering" are other names by which links may call a row; "caption" is a title that is only
            shown; "formula" has the parts of a computed value, and "summary" the table's own result of them; "total"
            is the sum of the teams' efforts; "derived" columns were worked out from "labels", "relations" or headings.
        stakeholders: Each one's column, where the value is split.
        teams: Each one's column, where the effort is split.
        score: The formula, where the value is computed.
        paging: An entry for each file that is a tracker's answer.
    """

    sheet: Sheet
    header: Row
    columns: list[Heading]
    tracker: Tracker
    chosen: Chosen
    roles: dict[str, list[int]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    stakeholders: dict[str, int] = field(default_factory=dict)
    teams: dict[str, int] = field(default_factory=dict)
    score: Score | None = None
    paging: list[Paging] = field(default_factory=list)
    _by_column: dict[int, list[Row]] = field(default_factory=lambda: defaultdict(list))
    _samples: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def under(cls, header: Row, sheet: Sheet, chosen: Chosen) -> "Layout":
        """Take a row as the header, and list the columns that could play each role."""
        header = header._replace(cells=[narrow(cell) for cell in header.cells[:_MOST_COLUMNS]])
        columns = [read_heading(cell) for cell in header.cells]
        tracker = TRACKERS[sheet.tracker] if sheet.tracker else _tracker_with(columns)
        columns = [heading._replace(field=tracker.headings.get(heading.key, heading.field)) for heading in columns]
        layout = cls(sheet, header, columns, tracker, chosen)

        chosen_role = {loosely(name): role for role, names in chosen.items() for name in names or ()}
        for column, heading in enumerate(columns):
            role = chosen_role.get(loosely(heading.text)) or chosen_role.get(heading.key) or layout._usual_role(heading)
            if role:
                layout.roles.setdefault(role, []).append(column)
        return layout

    def _usual_role(self, heading: Heading) -> str | None:
        """Return the role that a heading has by itself, unless the user has given that to other columns."""
        # A tree export from Azure DevOps has the title in a column per depth.
        is_level = heading.key[:-1] == "title " and heading.key[-1].isdigit()
        role = "name" if is_level else ROLE_OF.get(heading.field)
        if role is None or role not in self.chosen:
            return role
        # Chosen link columns join the recognised ones; for other roles they take their place.
        return role if role in LINK_ROLES and self.chosen[role] else None

    def of(self, role: str) -> list[int]:
        return self.roles.get(role, [])

    def of_all(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.of(role)]

    def of_or_hinted(self, role: str) -> list[int]:
        return self.of(role) or self.hinted(role)

    def hinted(self, role: str) -> list[int]:
        """Return the free columns whose words point to a role, unless the user has settled that role."""
        if role in self.chosen:
            return []
        used = {column for columns in self.roles.values() for column in columns}
        found = [at for at, heading in enumerate(self.columns) if heading.hinted_role == role and not heading.field]
        return [at for at in found if at not in used]

    def take_hint(self, column: int) -> None:
        """Make a column's hint its field, and give it that field's role."""
        heading = self.columns[column]
        self.columns[column] = heading._replace(field=heading.hint)
        if role := ROLE_OF.get(heading.hint):
            self.roles.setdefault(role, []).append(column)

    def add_column(self, heading: str, field: str, cells: Iterable[str], *, shared: bool = False) -> None:
        """Add a column that was worked out from others. With `shared`, it is like a cell merged over the rows."""
        column = len(self.columns)
        rows = []
        for row, cell in zip(self.rows, cells, strict=True):
            padding = [""] * (column - len(row.cells))
            copied = row.copied | {column} if shared else row.copied
            rows.append(row._replace(cells=[*row.cells[:column], *padding, cell], copied=copied))
        self.set_rows(rows)
        self.header.cells.append(heading)
        self.columns.append(Heading(heading, loosely(heading), field))

        role = ROLE_OF[field]
        kept = self.of(role) if role in LINK_ROLES else []
        self.roles[role] = [*kept, column]
        self.roles.setdefault("derived", []).append(column)

    @property
    def naming(self) -> str:
        """The role that tells the rows apart."""
        return "id" if self.of("id") else "name"

    def with_field(self, *fields: str) -> list[int]:
        """Return the columns of these fields that hold anything, unless they are ignored."""
        found = (column for column, heading in enumerate(self.columns) if heading.field in fields)
        return [column for column in found if column not in self.of("ignore") and self.filled(column)]

    def cells(self, row: Row, role: str) -> list[str]:
        """Return a row's cells for a role, without the empty ones."""
        return [cell for column in self.of(role) if (cell := row.cell(column))]

    def first(self, row: Row, role: str) -> str:
        for column in self.roles.get(role, ()):
            if cell := row.cell(column):
                return cell
        return ""

    def has_own(self, row: Row, *roles: str) -> bool:
        """Tell whether a row has a cell for any of these roles that it shares with no other row."""
        return any(row.cell(column) for column in self.of_all(*roles) if column not in row.copied)

    def filled(self, column: int) -> Row | None:
        """Return the first row that has something in a column."""
        return next((row for row in self._holding(column) if not blank(row.cells[column])), None)

    def has_filled(self, *roles: str) -> bool:
        """Tell whether any column of these roles holds something."""
        return any(self.filled(column) for column in self.of_all(*roles))

    def sample(self, column: int) -> list[str]:
        """Return the first cells of a column that hold something."""
        if column not in self._samples:
            cells = (row.cells[column] for row in self._holding(column))
            self._samples[column] = list(islice(filterfalse(blank, cells), SAMPLE))
        return self._samples[column]

    @property
    def sampled_rows(self) -> int:
        """The length of the sample of a column that every row fills."""
        return min(len(self.rows), SAMPLE)

    def _holding(self, column: int) -> list[Row]:
        """Return the rows whose cell is not empty. Most of an export's hundreds of columns have none."""
        if not self._by_column:
            for row in self.rows:
                for at in compress(count(), row.cells):
                    self._by_column[at].append(row)
        return self._by_column[column]

    def set_rows(self, rows: list[Row]) -> None:
        self.rows = rows
        self._by_column = defaultdict(list)
        self._samples = {}

    def unused(self) -> list[int]:
        """Return the columns that hold something and have no role. One that may only number the rows has none."""
        used = {column for role, columns in self.roles.items() if role != "numbering" for column in columns}
        return [column for column in range(len(self.columns)) if column not in used and self.filled(column)]

    def headings(self, columns: Iterable[int]) -> str:
        return listing(dict.fromkeys(map(self.label, columns)))

    def label(self, column: int) -> str:
        return shortened(self.header.cells[column]) or f"column {column + 1}"

    def option(self, role: str, column: int) -> Option:
        """Return the option that gives a column a role. It goes by position where its heading would not do."""
        name = printable(self.columns[column].text)
        if not (len(name) < 80 and _NAME.match(name) and self._is_unambiguous(name, role, column)):
            name = f"column {column + 1}"

        # A further link column joins those that the user has chosen already.
        earlier = self.chosen.get(role) if role in LINK_ROLES else None
        return Option(f"columns.{role}", (*map(printable, earlier), name) if earlier else name)

    def _is_unambiguous(self, name: str, role: str, column: int) -> bool:
        matches = sum(loosely(name) in (loosely(other.text), other.key) for other in self.columns)
        heading = self.columns[column]
        # Jira repeats a heading for each further link, and all of those are meant.
        may_repeat = role in LINK_ROLES and bool(heading.link_type or heading.hint)
        return matches == 1 or (matches > 1 and may_repeat)


def _tracker_with(columns: Iterable[Heading]) -> Tracker:
    """Return the tracker whose export has such headings, or else the one without a name: a typed table."""
    keys = {heading.key for heading in columns}
    for tracker in TRACKERS.values():
        if any(sign <= keys for sign in tracker.signs):
            return tracker
    return Tracker()


def no_column(layout: Layout, option: Option, name: str, log: Log, hint: str = "", row: int | None = None) -> Refusal:
    headings = list(filter(None, layout.header.cells))
    cause = f"{option} names {quoted(name)}, which is no column.{nearest(name, headings)}"
    return log.error(cause, row=row, about=option, detail=all_columns(layout) + hint)


def all_columns(layout: Layout) -> str:
    return f"The columns are: {listing(filter(None, layout.header.cells), 20)}." if any(layout.header.cells) else ""
