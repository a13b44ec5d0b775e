"""A roadmap's forecast, in the words that the terminal and the pages share."""

from collections.abc import Mapping
from typing import Any

from nrpkit import Instance, Roadmap
from nrpkit.toolkit import listing


def when(times: Mapping[str, Any]) -> str:
    if times["by_50"] is None:
        return "is not done in any foreseeable time"
    late = f"by {times['by_85']} with 85%" if times["by_85"] else "perhaps never"
    return f"is done by {times['by_50']} with a chance of 50%, and {late}"


def briefly(times: Mapping[str, Any]) -> str:
    return f"50% by {times['by_50'] or 'never'}, 85% by {times['by_85'] or 'never'}"


def outlook(instance: Instance, roadmap: Roadmap) -> list[str]:
    if not (forecast := roadmap.forecast):
        return []
    lines = [f"If no new work comes, the backlog {when(forecast['backlog'])}."]
    if more := forecast["with_new_work"]:
        lines.append(
            f"Work has been arriving at {instance.unit.show(more['rate'])} a release. If that goes on, it {when(more)}."
        )
    if omitted := forecast["omitted"]:
        lines.append(f"That is without what cannot be planned: {listing(omitted)}.")
    short = " So few say little about the pace, and the range is wider for that." if forecast["short"] else ""
    lines.append(f"This is an estimate from what was finished in {forecast['basis']}.{short}")
    return (
        lines if roadmap.dates else [*lines, "For days, add roadmap.start=2027-02-01 roadmap.length=2w, with your own."]
    )


def epic_end(roadmap: Roadmap, epic: Mapping[str, Any]) -> str:
    planned = f"ends in {roadmap.names[epic['release'] - 1]}" if epic["release"] else "not all is planned"
    times = roadmap.forecast.get("epics", {}).get(epic["id"])
    return f"{planned}; {briefly(times)}" if times else planned


def due_chances(roadmap: Roadmap) -> list[str]:
    """List the due dates, the least likely first."""
    due = sorted(roadmap.forecast.get("due", {}).items(), key=lambda one: one[1]["chance"])
    return [f"{id_} by {one['date']}: {_chance(one['chance'])}" for id_, one in due]


def _chance(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
