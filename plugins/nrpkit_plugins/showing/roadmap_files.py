"""roadmap.csv and roadmap.html."""

from collections.abc import Mapping
from pathlib import Path

from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.showing import web
from nrpkit_plugins.showing.changes import due_dates, reasons
from nrpkit_plugins.showing.tables import for_spreadsheets
from nrpkit_plugins.showing.views.roadmap import roadmap_data
from nrpkit_plugins.showing.web.pages import render

_HEADER = ["id", "name", "release", "version", "effort", "satisfaction", "current_version"]


def page_of(answer: Answer) -> str:
    template = Path(web.__file__).with_name("roadmap.html")
    return render(template, roadmap_data(answer), {"instance": answer.instance})


def csv_of(answer: Answer) -> str:
    """Give a row per requirement, release by release. What is left out comes last, with no version."""
    instance = answer.instance
    plan = answer.plan
    before = answer.analysis.before
    further = _further_columns(answer)
    rows = {}
    for id_, name, *amounts in zip(instance.ids, instance.names, instance.efforts, instance.satisfactions, strict=True):
        rows[id_] = [
            inert(id_),
            inert(name),
            plan.number_of(id_) or "",
            inert(plan.name_of(id_)),
            *map(decimal, amounts),
            inert(before.plan.name_of(id_)) if before else "",
            *(inert(column.get(id_) or "") for column in further.values()),
        ]
    in_order = sorted(rows, key=lambda id_: plan.place_of.get(id_, len(plan.sprints)))
    return for_spreadsheets([[*_HEADER, *further], *(rows[id_] for id_ in in_order)])


def _further_columns(answer: Answer) -> dict[str, Mapping[str, str | None]]:
    """Return the cells by id of each column that has any."""
    plan = answer.plan
    forecast = answer.analysis.forecast
    times = forecast["items"] if forecast else {}
    chances = forecast["due"] if forecast else {}
    days = {id_: plan.sprints[place].days for id_, place in plan.place_of.items()}
    tracker_names = {id_: answer.tracker_name(id_) for id_ in plan.place_of}
    teams_differ = any(name != plan.name_of(id_) for id_, name in tracker_names.items())
    columns: dict[str, Mapping[str, str | None]] = {
        "reason": reasons(answer),
        "release_ends": {id_: str(own[1]) for id_, own in days.items() if own},
        "by_50": {id_: own["by_50"] for id_, own in times.items()},
        "by_85": {id_: own["by_85"] for id_, own in times.items()},
        "due": due_dates(answer),
        "due_chance": {id_: decimal(due["chance"]) for id_, due in chances.items()},
        "remark": {item.id: "not estimated" for item in answer.backlog.planned if item.guessed},
        "team_sprint": tracker_names if teams_differ else {},
    }
    return {heading: cells for heading, cells in columns.items() if cells}
