"""What it takes to hand a plan back to the table that it came from, as plain data."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from nrpkit_plugins.planning.reader.assembly.sprint_cells import names_by_item
from nrpkit_plugins.planning.reader.assembly.sprints import Sprint, Sprints
from nrpkit_plugins.planning.reader.columns.layout import Layout
from nrpkit_plugins.planning.reader.columns.plan import headed
from nrpkit_plugins.planning.reader.dialects import PLAN_HEADINGS
from nrpkit_plugins.planning.reader.items.item import Item
from nrpkit_plugins.planning.reader.sources.sheet import Row, as_typed

# Other trackers, and typed tables, get their rows back.
_UPDATED_BY_ITEM = ("Azure DevOps", "Jira", "GitHub Projects", "GitLab")
_PLACES = ("url", "repository", "iteration path", "area path", "team project")


def origin(layout: Layout, planned: Sequence[Item], sprints: Sprints) -> dict[str, Any]:
    """docs/plugins.md describes the fields."""
    columns = _release_columns(layout)
    last = sprints.last_of()
    series = _series(layout, planned, last)
    items: dict[str, dict[str, Any]] = {
        item.id: {"sprint": last[item].spelling if item in last else "", "series": series[item]} for item in planned
    }
    found = {
        "tracker": layout.tracker.name,
        "field": layout.header.cells[columns[0]] if columns else "",
        "sprints": [spelling for period in sprints.periods for sprint in period for spelling in sprint.spellings],
        "names": sprints.names_by_series(),
        "items": items,
    }
    if layout.tracker.name not in _UPDATED_BY_ITEM:
        return found | _table(layout, planned, columns, last, items)
    places = {heading.key: at for at, heading in enumerate(layout.columns) if heading.key in _PLACES}
    for item in planned:
        items[item.id] |= {role: as_typed(layout.first(item.row, role)) for role in ("id", "type", "name", "status")}
        items[item.id] |= {key: item.row.cell(at) for key, at in places.items()} | {"handle": item.row.handle}
    # A plan that was made without the file's sprints would replace them.
    unread = headed(layout, "sprint") or headed(layout, "version")
    if unread and not layout.of("release"):
        column = unread[0]
        found["ignored"] = layout.header.cells[column]
        for item in planned:
            items[item.id]["ignored"] = item.row.cell(column)
    return found


def _release_columns(layout: Layout) -> list[int]:
    """Return the columns that the plan was read from, or else one for it that is still empty."""
    meant = (at for at, heading in enumerate(layout.columns) if PLAN_HEADINGS.get(heading.key) in ("sprint", "version"))
    empty = [at for at in meant if not layout.filled(at)]
    return layout.of("release") or sorted(empty, key=lambda at: PLAN_HEADINGS[layout.columns[at].key] != "sprint")[:1]


def _series(layout: Layout, planned: Sequence[Item], last: Mapping[Item, Sprint]) -> dict[Item, str]:
    """Tell whose sprints each item goes into: those that it is in, or else those that the items most like it are in."""
    areas = [at for at, heading in enumerate(layout.columns) if heading.key in ("area path", "project key")]

    def kinds(item: Item) -> list[object]:
        """From the closest likeness to none: the same team and area, the same team, the same kind of key."""
        team = layout.first(item.row, "team")
        area = tuple(item.row.cell(at) for at in areas)
        return [(team, area), team, item.id.rstrip("0123456789"), None]

    usual: dict[object, Counter[str]] = {}
    for item, sprint in last.items():
        for kind in kinds(item):
            usual.setdefault(kind, Counter())[sprint.name.series] += 1
    commonest = {kind: counts.most_common(1)[0][0] for kind, counts in usual.items()}
    guessed = {item: next((commonest[kind] for kind in kinds(item) if kind in commonest), "") for item in planned}
    return {item: last[item].name.series if item in last else guessed[item] for item in planned}


def _table(
    layout: Layout,
    planned: Sequence[Item],
    columns: Sequence[int],
    last: Mapping[Item, Sprint],
    items: dict[str, dict[str, Any]],
) -> dict[str, Any]:
    """Return the rows, and note with each item the cell that holds its release, and that release as it is typed."""
    # Columns that the reader added are left out, except a document's, which hold the headings above each table.
    width = len(layout.columns) if layout.sheet.section else min(layout.of("derived"), default=len(layout.columns))
    rows = [_cells(layout.header, width) + ([] if columns else ["Release"])]
    at_row = {}
    for before, row in zip([layout.header, *layout.rows], layout.rows, strict=False):
        # With its blank rows, the table can be pasted over the sheet.
        rows += [[] for _ in range(0 if layout.sheet.section else row.number - before.number - 1)]
        at_row[str(row.number)] = len(rows)
        rows.append(_cells(row, width))
    named = names_by_item(layout, last)
    for item in planned:
        own = [name.text for name in named.get(item, ()) if name.text in last[item].spellings]
        holding = [at for at in columns if own and own[-1] in item.row.cell(at)]
        column = holding[-1] if holding else columns[0] if columns else width
        items[item.id] |= {"row": at_row[str(item.row.number)], "column": column, "typed": own[-1] if own else ""}
    return {"rows": rows, "separator": layout.sheet.separator if layout.sheet.separator in (";", "\t") else ","}


def _cells(row: Row, width: int) -> list[str]:
    return ["" if at in row.copied else as_typed(row.cell(at)) for at in range(width)]
