"""What a plan changes, in the words that the terminal and the pages share."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from nrpkit import Roadmap
from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.adapters.roadmap import change_fields
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.planning.model.analysis import Change, Violation
from nrpkit_plugins.planning.rules.dates import Late


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def moves_of(answer: Answer) -> list[Change]:
    before = answer.analysis.before
    return before.moves if before else []


def headline(answer: Answer) -> str:
    count = len(moves_of(answer))
    if not count:
        return "Nothing moves."
    moves = f"{counted(count, 'item')} {'moves' if count == 1 else 'move'}"
    repair = _of_current(answer.search, "repair")
    if not repair:
        return f"{moves}."
    moves += f", with a satisfaction of {decimal(repair['satisfaction'])}"
    if repair["proven"]:
        return f"{moves}: the least repair (proven)."
    return f"{moves}: the least repair that was found. None moves less than {decimal(repair['bound'])}."


def route(answer: Answer, change: Change) -> str:
    """Where the item's team has another name for its new sprint, that is added, since the update uses it."""

    def name(place: int | None) -> str:
        return "no release" if place is None else answer.plan.sprints[place].name

    to = answer.plan.name_of(change.id)
    own = answer.tracker_name(change.id)
    # Web Sprint 9 is plainly of Sprint 9, and of Api Sprint 4 / Web Sprint 9.
    plain = to in own or own in to
    return f"{name(change.was)} to {name(change.to)}" + ("" if plain else f" (for its team, {own})")


def listed_moves(answer: Answer) -> list[dict[str, Any]]:
    return [{**change_fields(move), "route": route(answer, move)} for move in moves_of(answer)]


def reasons(answer: Answer) -> dict[str, str]:
    before = answer.analysis.before
    return {change.id: change.reason.worded() for change in before.changes} if before else {}


def due_dates(answer: Answer) -> dict[str, str]:
    """Return the file's dates by id, and over them those that the forecast has from the keys."""
    dates = {item.id: item.due.isoformat() for item in answer.backlog.planned if item.due}
    if forecast := answer.analysis.forecast:
        dates |= {id_: due["date"] for id_, due in forecast["due"].items()}
    return dates


def missed_dates(violations: Iterable[Violation]) -> dict[str, str]:
    """Say for each id whose sprint ends after it is due how it does."""
    return {late.id: late.worded() for late in violations if isinstance(late, Late) and late.sprint}


def worthwhile(search: Roadmap | None) -> list[dict[str, Any]]:
    """Return the steps of further moves that each win more than the one before."""
    steps = _of_current(search, "further") or []
    return [next(alike) for gain, alike in groupby(steps, lambda step: step["gain"]) if gain > 0]


def nothing_to_win(search: Roadmap | None) -> bool:
    """Tell whether it is proven that no further move would win anything."""
    steps = _of_current(search, "further")
    return bool(steps) and not steps[-1]["bound"]


def trade_off(search: Roadmap | None) -> list[str]:
    """Say what further moves would win, and the option that takes them. Steps that win the same share a line."""
    steps = _of_current(search, "further")
    if search is None or not steps:
        return []
    if nothing_to_win(search):
        return ["No further move would win anything (proven)."]
    alike = groupby(steps, lambda step: (step["gain"], step["bound"]))
    return [_describe_steps(list(same), search.objective) for _, same in alike]


def _describe_steps(steps: list[dict[str, Any]], objective: float) -> str:
    numbers = ["any number" if step["further"] is None else f"{step['further']:,}" for step in steps]
    moves = f"{', '.join(numbers[:-1])} or {numbers[-1]}" if len(numbers) > 1 else numbers[0]
    first = steps[0]
    if first["further"] is not None:
        moves += " more"

    gain = first["gain"]
    won = decimal(gain)
    if gain and objective > 0:
        won += f" ({gain / objective:+.1%})"
    if first["bound"] != gain:
        won = f"from {won} to {decimal(first['bound'])}"
    option = f": roadmap.moves={first['moves']}" if gain else ""
    return f"{moves} would win {won}{option}"


def _of_current(search: Roadmap | None, field: str) -> Any:
    return search.current.get(field) if search and search.current else None
