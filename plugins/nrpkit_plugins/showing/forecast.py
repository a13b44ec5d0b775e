"""A plan's forecast, in the words that the terminal and the pages share."""

from nrpkit.toolkit import listing
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.planning.model.analysis import EpicEnd, Forecast, When


def when(times: When) -> str:
    if times["by_50"] is None:
        return "is not done in any foreseeable time"
    late = f"by {times['by_85']} with 85%" if times["by_85"] else "perhaps never"
    return f"is done by {times['by_50']} with a chance of 50%, and {late}"


def briefly(times: When) -> str:
    return f"50% by {times['by_50'] or 'never'}, 85% by {times['by_85'] or 'never'}"


def outlook(answer: Answer) -> list[str]:
    forecast = answer.analysis.forecast
    if forecast is None:
        return []
    lines = [f"If no new work comes, the backlog {when(forecast['backlog'])}."]
    if more := forecast["with_new_work"]:
        rate = answer.instance.unit.show(more["rate"])
        lines.append(f"Work has been arriving at {rate} a release. If that goes on, it {when(more)}.")
    if omitted := forecast["omitted"]:
        lines.append(f"That is without what cannot be planned: {listing(omitted)}.")
    short = " So few say little about the pace, and the range is wider for that." if forecast["short"] else ""
    lines.append(f"This is an estimate from what was finished in {forecast['basis']}.{short}")
    if answer.plan.sprints[0].days is None:
        lines.append("For days, add roadmap.start=2027-02-01 roadmap.length=2w, with your own.")
    return lines


def epic_end(answer: Answer, end: EpicEnd) -> str:
    planned = "not all is planned" if end.place is None else f"ends in {answer.plan.sprints[end.place].name}"
    forecast = answer.analysis.forecast
    times = forecast["epics"].get(end.epic.id) if forecast else None
    return f"{planned}; {briefly(times)}" if times else planned


def due_chances(forecast: Forecast) -> list[str]:
    """List the due dates, the least likely first."""
    by_chance = sorted(forecast["due"].items(), key=lambda entry: entry[1]["chance"])
    return [f"{id_} by {due['date']}: {_chance(due['chance'])}" for id_, due in by_chance]


def _chance(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"
