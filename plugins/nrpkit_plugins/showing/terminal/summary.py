"""What the terminal says of an instance and of a result."""

from collections.abc import Sequence

from nrpkit import Instance, Result
from nrpkit.toolkit import decimal, listing, say, shortened, warn
from nrpkit_plugins.planning.advice.gain import worth_the_same
from nrpkit_plugins.planning.advice.odds import Odds
from nrpkit_plugins.planning.advice.recommendation import Recommendation, top_priority_left_out

_STATUS = {
    "approximate": "approximate",
    "time_limit": "stopped at the time limit",
    "interrupted": "interrupted",
}


def describe_instance(instance: Instance, *, warnings: bool = True) -> None:
    """Say what was read. A run that ends in a verdict keeps the warnings for that."""
    counts = {
        "requirements": len(instance),
        "requires": sum(map(len, instance.requires.values())),
        "together": len(instance.together),
        "excludes": len(instance.excludes),
        "bundles": len(instance.bundles),
        "interaction" if len(instance.interactions) == 1 else "interactions": len(instance.interactions),
    }
    counted = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    say(f"{instance.name}: {counted}", "Instance")
    if instance.notes:
        say("\n".join(instance.notes), "Read")
    if warnings:
        for warning in instance.warnings:
            warn(warning)


def describe_result(instance: Instance, result: Result) -> None:
    recommendation = Recommendation(instance, result)
    say(_limit(instance, result), "Limit")

    # A planner came for the plan, and a researcher for the front.
    if is_backlog(result):
        _describe_best(instance, result, recommendation)
        say(_verdict(result) + caveat(instance), "Front")
    else:
        say("\n".join(filter(None, [_verdict(result), _hypervolume(result)])), "Front")
        _describe_best(instance, result, recommendation)

    for warning in (*result.warnings, *recommendation.warnings()):
        warn(warning)
    for note in result.notes:
        say(note, "Note")


def _limit(instance: Instance, result: Result) -> str:
    text = instance.unit.show(result.effort_limit)
    if total := float(instance.efforts.sum()):
        text += f" ({result.effort_limit / total:.1%} of the total effort, {instance.unit.show(total)})"
    return text


def is_backlog(result: Result) -> bool:
    """Tell a user's table, or the example of one, from a benchmark."""
    read = result.config.get("instance", {})
    return "columns" in read and ("path" in read or read.get("name") in ("example", "teams"))


def titled(instance: Instance, ids: Sequence[str], most: int) -> list[str]:
    """Return a line for each of the first requirements, with its id and shortened title."""
    names = dict(zip(instance.ids, instance.names, strict=True))
    shown = ids[:most]
    width = max((len(id_) for id_ in shown if names[id_] != id_), default=0)
    lines = []
    for id_ in shown:
        line = id_ if names[id_] == id_ else f"{id_:<{width}}  {names[id_]}"
        lines.append(shortened(line, 68))
    return with_rest(lines, len(ids))


def with_rest(lines: Sequence[str], total: int) -> list[str]:
    """Follow the lines that are shown with the number of those that are not."""
    return [*lines, f"and {total - len(lines):,} more"] if total > len(lines) else list(lines)


def verdict(status: str, warnings: Sequence[str], *, optimal: str = "optimal (proven complete)") -> str:
    if status != "optimal":
        return _STATUS[status]
    if not warnings:
        return optimal
    return f"{optimal} for the file as it was read: see the {'warnings' if len(warnings) > 1 else 'warning'}"


def caveat(instance: Instance) -> str:
    return "\nAll items are worth the same, so the best plan is only the cheapest." if worth_the_same(instance) else ""


def _verdict(result: Result) -> str:
    took = f"{result.solver} took {result.metrics['solve_seconds']:.3g} s"
    return f"{len(result.front):,} releases, {verdict(result.status, result.warnings)}; {took}"


def _hypervolume(result: Result) -> str:
    metrics = result.metrics
    if "hypervolume" not in metrics:
        return ""
    line = f"hypervolume {decimal(float(metrics['hypervolume']))}"
    if result.status == "optimal":
        return line
    if "hypervolume_bound" in metrics:
        bound = decimal(float(metrics["hypervolume_bound"]))
        line += f" of at most {bound}; {metrics['proven_points']:,} releases proven"
    if result.reference is not None and {"coincident", "hypervolume_ratio"} <= set(metrics):
        line += (
            f" ({metrics['hypervolume_ratio']:.2%} of the reference's); "
            f"{metrics['coincident']:,} of its {len(result.reference):,} points found"
        )
    return line


def _describe_best(instance: Instance, result: Result, recommendation: Recommendation) -> None:
    say("\n".join(_best_lines(instance, result, recommendation)), "Best")
    if left_out := top_priority_left_out(instance, set(recommendation.release.requirements)):
        say(left_out, "Left out")
    if result.status == "interrupted":
        return

    odds = f"{describe_odds(instance, recommendation.odds)}\nAn estimate from {recommendation.source}, not a proof."
    if recommendation.confidence is None and recommendation.odds.chance < 0.85:
        odds += " For a safer plan, add confidence=0.85."
    say(odds, "Odds")
    if is_backlog(result) and (gains := recommendation.gains()):
        say("\n".join(gains), "Gain")


def _best_lines(instance: Instance, result: Result, recommendation: Recommendation) -> list[str]:
    release = recommendation.release
    ids = release.requirements
    figures = f"effort {instance.unit.show(release.effort)}, satisfaction {decimal(release.satisfaction)}"
    lines = [f"{figures}, {len(ids):,} requirements"]
    if recommendation.confidence is not None:
        lines.append(f"the best release that fits with a chance of {recommendation.confidence:.0%}")

    if not ids:
        lines.append("(nothing)")
    elif is_backlog(result):
        lines += titled(instance, ids, 20)
    else:
        names = dict(zip(instance.ids, instance.names, strict=True))
        lines.append(listing((names[id_] for id_ in ids), 12))
    return lines


def describe_odds(instance: Instance, odds: Odds) -> str:
    return f"{odds.chance:.0%} chance of fitting; likely {decimal(odds.low)} to {instance.unit.show(odds.high)}"
