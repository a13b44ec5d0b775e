"""What has changed between two exports of a backlog."""

from fractions import Fraction
from typing import Any

from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.reader.draft import Draft


def comes_after(earlier: Draft | None, later: Draft | None) -> bool:
    """Someone may also open an older export, in which more is open again than has been finished."""
    if not (earlier and later):
        return False
    return len(earlier.finished & _efforts(later).keys()) <= len(later.finished & _efforts(earlier).keys())


def differences(earlier: Draft, later: Draft) -> dict[str, Any]:
    """List the items by what has happened to them. An entry has the id, the title, and perhaps a remark."""
    before, after, titles = _efforts(earlier), _efforts(later), earlier.titles | later.titles
    finished = later.finished - earlier.finished
    estimated = (id_ for id_ in after if before.get(id_, after[id_]) != after[id_])
    return {
        "finished": [[id_, titles[id_]] for id_ in later.titles if id_ in finished],
        "added": [[id_, titles[id_]] for id_ in after if id_ not in before],
        "estimated": [[id_, titles[id_], f"{before[id_]} to {after[id_]}"] for id_ in estimated],
        "gone": [[id_, titles[id_]] for id_ in before if id_ not in after and id_ not in later.finished],
    }


def _efforts(draft: Draft) -> dict[str, str]:
    """Return each open item's own estimate. A median, or a count of 1, that stands in for one is none."""
    guessed, counted = set(draft.standing["facts"]["guessed"]), draft.standing["unit"] == "items"
    efforts = {}
    for row in draft.rows:
        cells = [cell for heading, cell in row.items() if heading.startswith("effort") and cell]
        total = sum(Fraction(cell.replace("÷", "/")) for cell in cells)
        efforts[row["id"]] = "none" if counted or row["id"] in guessed or not cells else decimal(round(float(total), 2))
    return efforts
