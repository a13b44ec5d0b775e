"""The release to take, and what there is to say about it."""

from functools import cached_property

from nrpkit import Instance, Result
from nrpkit.toolkit import command, folded, listing
from nrpkit_plugins.planning.advice.gain import by_hand
from nrpkit_plugins.planning.advice.odds import Odds, planned_row, simulation


class Recommendation:
    """The best release of a front or, if the user asks for a `confidence`, the best that is so likely to fit.

    `row` is its place on the front. `limit` is the effort within which it is fair to compare it with others: the
    result's limit, or its own effort if it is a smaller release that was chosen for safety.
    """

    def __init__(self, instance: Instance, result: Result) -> None:
        self._instance = instance
        self._result = result
        self.row = planned_row(instance, result)
        self.release = result.front[self.row]
        self.confidence = result.config.get("confidence")
        is_the_best = self.row == len(result.front) - 1
        self.limit = result.effort_limit if is_the_best else self.release.effort

    @cached_property
    def odds(self) -> Odds:
        return simulation(self._instance, self._result.seed).of_release(self._result, self.row)

    @property
    def source(self) -> str:
        return simulation(self._instance, self._result.seed).source

    def gains(self) -> list[str]:
        """Say what the plan wins over filling the same limit by hand."""
        filled = by_hand(self._instance, self._result, self.row, self.limit)
        ours = self.release.satisfaction
        return [f"{_compared(ours, theirs)} filling the budget {name}" for name, theirs in filled.items()]

    def warnings(self) -> list[str]:
        warnings = []
        if left_out := _started_left_out(self._instance, set(self.release.requirements)):
            warnings.append(left_out)
        if self.confidence is not None and self.odds.chance < self.confidence:
            cause = f"No release fits with a chance of {self.confidence:.0%}, so the cheapest is shown."
            warnings.append(f"{cause} Raise the budget or remove a pin.")
        return warnings


def _compared(ours: float, theirs: float) -> str:
    difference = abs(ours - theirs)
    if difference <= 1e-9 * abs(theirs):
        return "the same as"
    amount = f"{difference / theirs:.1%}" if theirs > 0 else f"{difference:g}"
    return f"{amount} {'more' if ours > theirs else 'less'} than"


def _started_left_out(instance: Instance, planned: set[str]) -> str:
    """Name the started items that a plan lacks, and the option that pins them all."""
    started = instance.groups.get("status", {}).get("started", ())
    missing = [id_ for id_ in started if id_ not in planned]
    if not missing:
        return ""
    option = command("include=[status:started]")
    return f"These have been started, and are left out: {listing(missing)}.\n  To pin them in: {option}"


def top_priority_left_out(instance: Instance, planned: set[str]) -> str:
    """Name the items of the highest priority that a plan lacks, and the option that pins them all."""
    levels = instance.groups.get("priority", {})
    if len(levels) < 2:
        return ""
    top = next(iter(levels))
    missing = [id_ for id_ in levels[top] if id_ not in planned]
    if not missing:
        return ""

    spelling = folded(top).replace(" ", "_") or top
    option = command(f"include=[priority:{spelling}]")
    count = f"{len(missing):,} of the {len(levels[top]):,} items of priority {top}"
    return f"{count}: {listing(missing)}. To pin them all in, add {option}."
