"""The pipeline: Instance → transformers → Graph → solver → Front → metrics."""

from nrpkit._base.signals import handling
from nrpkit._components.config import Config, merged
from nrpkit._components.interfaces import Metric
from nrpkit._model.instance import Instance
from nrpkit._model.result import Result, listed_rows
from nrpkit._run.budget import unit_warnings
from nrpkit._run.problem import Problem
from nrpkit._run.proof import Checked, Prover
from nrpkit._run.reference import Reference
from nrpkit._run.search import Control, Search, search
from nrpkit._version import __version__


def solve(instance: Instance, config: Config, control: Control) -> Result:
    """Pose, search, check and measure. The control may end the search early, with the status "interrupted"."""
    problem = pose(instance, config)
    config.use("confidence", unless_null=True)
    metrics = [config.create("metric", name) for name in config.use("metrics")]
    prover = Prover(problem, config, control)
    reference = Reference(problem, config, prover)
    found = search(problem, config, control)
    # From here on, a signal must not cost the user the front that has been found.
    with handling(control.signals, found.watch.interrupt):
        checked = prover.check(found)
        reference.complete(found, checked)
        return _result(problem, config, found, checked, reference, metrics)


def pose(instance: Instance, config: Config) -> Problem:
    """Apply the budget, the pins and the transformers."""
    config.validate()
    transformers = [config.create("transformer", name) for name in config.use("transformers")]
    return Problem(instance, config.use("budget"), config.use("include"), config.use("exclude"), transformers)


def _measure(checked: Checked, metrics: list[Metric], reference: Reference, problem: Problem) -> dict[str, float]:
    """Return the metrics' figures, and how much is proven."""
    figures: dict[str, float] = {"front_size": len(checked.front)}
    for metric in metrics:
        figures |= metric.measure(checked.front, reference.points, float(problem.limit))
    if (bound := checked.bound) is None:
        return figures
    # The bound is summed in another order than the metric, and must not fall under it.
    area = figures.get("hypervolume", bound)
    bound = area if checked.optimal else max(bound, area)
    return {**figures, "hypervolume_bound": bound, "proven_points": int(checked.front.proven.sum())}


def _counts(found: Search) -> tuple[dict[str, float], list[str]]:
    """Return the solver's counts, with no fewer evaluations than were seen, and a warning if it spent too many."""
    counts, meter = dict(found.outcome.counts), found.watch.meter
    if meter is None:
        return counts, []
    if spent := max(meter.count, counts.get("evaluations", 0)):
        counts["evaluations"] = spent
    if spent <= meter.limit:
        return counts, []
    advice = "It scores them itself, so it must ask context.evaluations_left() and call graph.count."
    return counts, [f"The solver {found.solver} scored {spent:,} releases, not {meter.limit:,}. {advice}"]


def _result(
    problem: Problem, config: Config, found: Search, checked: Checked, reference: Reference, metrics: list[Metric]
) -> Result:
    front, curve = checked.front, found.watch.curve
    counts, overspent = _counts(found)
    figures = {**_measure(checked, metrics, reference, problem), **counts, "solve_seconds": found.seconds}
    status = found.watch.status(optimal=checked.optimal)
    notes = [*found.outcome.notes, *reference.notes]
    if not (listed := listed_rows(front)).all():
        notes.append(f"front.csv names the requirements of {listed.sum():,} releases; releases.npz holds them all.")
    if status == "time_limit":
        notes.append(found.watch.advice_on_time())
    doubts = unit_warnings(problem.instance, config.peek("budget"), "budget")
    return Result(
        front=front,
        status=status,
        metrics={key: int(value) if float(value).is_integer() else float(value) for key, value in figures.items()},
        instance_name=problem.instance.name,
        instance_hash=problem.instance.hash,
        effort_limit=float(problem.limit),
        solver=found.solver,
        seed=config.peek("seed"),
        config=merged({}, config.used),
        curve=tuple(area for _, area in curve),
        curve_evaluations=tuple(spent for spent, _ in curve) if curve and curve[-1][0] else (),
        plugins=config.plugins(),
        reference=reference.points,
        notes=tuple(notes),
        version=__version__,
        warnings=(*problem.instance.warnings, *doubts, *checked.warnings, *overspent),
    )
