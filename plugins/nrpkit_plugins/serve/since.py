"""What has changed between two exports of a backlog."""

from collections.abc import Mapping
from typing import Any

from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.model.backlog import Backlog, Since


def comes_after(earlier: Backlog, later: Backlog) -> bool:
    """Someone may also open an older export, in which more is open again than has been finished."""
    reopened = _finished(earlier) & _estimates(later).keys()
    finished = _finished(later) & _estimates(earlier).keys()
    return len(reopened) <= len(finished)


def differences(earlier: Backlog, later: Backlog, file: str, forecast: Mapping[str, Any] | None) -> Since:
    """List the items by what has happened to them. `file` and `forecast` are the earlier export's."""
    before = _estimates(earlier)
    after = _estimates(later)
    titles = {item.id: item.title for item in (*earlier.items, *later.items)}
    finished = _finished(later)
    newly_finished = finished - _finished(earlier)
    estimated_anew = (id_ for id_ in after if id_ in before and before[id_] != after[id_])
    return Since(
        file=file,
        forecast=forecast,
        finished=[[item.id, item.title] for item in later.items if item.id in newly_finished],
        added=[[id_, titles[id_]] for id_ in after if id_ not in before],
        estimated=[[id_, titles[id_], f"{before[id_]} to {after[id_]}"] for id_ in estimated_anew],
        gone=[[id_, titles[id_]] for id_ in before if id_ not in after and id_ not in finished],
    )


def _finished(backlog: Backlog) -> set[str]:
    return {item.id for item in backlog.items if item.progress == "finished"}


def _estimates(backlog: Backlog) -> dict[str, str]:
    """Return each planned item's own estimate. A median, or a count of 1, that stands in for one is none."""
    counts_items = backlog.unit.name == "items"
    return {
        item.id: "none"
        if counts_items or item.guessed or item.effort is None
        else decimal(round(float(item.effort), 2))
        for item in backlog.planned
    }
