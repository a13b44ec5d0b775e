"""What changes, in the tracker's own names."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nrpkit.plugin import Change
from nrpkit_plugins.planning.answer import Answer

Origin = Mapping[str, Any]


def changes_of(answer: Answer) -> list[Change]:
    """List the items that the tracker has in another sprint than the plan, sprint by sprint."""
    plan = answer.plan
    before = answer.analysis.before
    names = {"", *plan.names}
    cells_by_id = (answer.backlog.origin or {}).get("items", {})
    changes = []
    for item in answer.backlog.planned:
        was = item.sprint.name if item.sprint else ""
        # A roadmap of a few releases says nothing of what the backlog has after them.
        in_view = item.id in plan.place_of or was in names or (before is not None and item.id in before.plan.place_of)
        if in_view and was != plan.name_of(item.id):
            cells = cells_by_id.get(item.id, {})
            was_called = cells.get("sprint", was) if was else cells.get("ignored", "")
            changes.append(Change(item.id, item.title, was_called, answer.tracker_name(item.id), cells))
    return sorted(changes, key=lambda change: plan.place_of.get(change.id, len(plan.sprints)))


def new_sprints(changes: Sequence[Change], origin: Origin) -> list[str]:
    known = {"", *origin["sprints"]}
    return list(dict.fromkeys(change.to for change in changes if change.to not in known))


def sorted_out(
    changes: Sequence[Change], obstacle: Callable[[Change], str]
) -> tuple[list[Change], dict[str, list[Change]]]:
    """Return the changes that a file can make, and the others by what is in their way."""
    by_obstacle: dict[str, list[Change]] = {}
    for change in changes:
        by_obstacle.setdefault(obstacle(change), []).append(change)
    return by_obstacle.pop("", []), by_obstacle


def replaces(origin: Origin) -> str:
    """Warn if the file has a plan of its own that was not read."""
    if "ignored" not in origin:
        return ""
    cause = f"Careful: this plan ignores the file's column {origin['ignored']}, and the update overwrites it."
    return f"{cause} To start from the plan that the team has, replan."
