"""The pipeline: Instance → transformers → Graph → solver → Front → metrics."""

from nrpkit._base.signals import handling
from nrpkit._components.config import Config, merged
from nrpkit._components.interfaces import Metric
from nrpkit._model.instance import Instance
from nrpkit._model.result import Front, Result, Status, listed_rows
from nrpkit._run.budget import unit_warnings
from nrpkit._run.problem import Problem
from nrpkit._run.proof import Checked, Prover
from nrpkit._run.reference import Reference
from nrpkit._run.search import Control, Search, search
from nrpkit._version import __version__


def solve(instance: Instance, config: Config, control: Control) -> Result:
    """Pose, search, check and measure. The control may end the search early, with the status "interrupted"."""
    problem = problem_of(instance, config)
    # No solver reads it, but the reports find it in the result's config.
    config.use("confidence", unless_null=True)
    metrics = [config.create("metric", name) for name in config.use("metrics")]
    prover = Prover(problem, config, control)
    reference = Reference(problem, config, prover)

    found = search(problem, config, control)

    # From here on, a signal must not cost the user the front that has been found.
    with handling(control.signals, found.watch.interrupt):
        checked = prover.check(found)
        reference.complete(found, checked)
        figures = _measure(checked.front, metrics, reference, problem)
        figures |= _proof_figures(checked, figures.get("hypervolume"))
        return _result(problem, config, found, checked, reference, figures)


def problem_of(instance: Instance, config: Config) -> Problem:
    """Apply the budget, the pins and the transformers."""
    config.validate()
    transformers = [config.create("transformer", name) for name in config.use("transformers")]
    return Problem(instance, config.use("budget"), config.use("include"), config.use("exclude"), transformers)


def _measure(front: Front, metrics: list[Metric], reference: Reference, problem: Problem) -> dict[str, float]:
    figures: dict[str, float] = {"front_size": len(front)}
    for metric in metrics:
        figures |= metric.measure(front, reference.points, float(problem.limit))
    return figures


def _proof_figures(checked: Checked, hypervolume: float | None) -> dict[str, float]:
    """Return how much is proven, if the solver gave a proof."""
    bound = checked.bound
    if bound is None:
        return {}
    if hypervolume is not None:
        # The bound is summed in another order than the metric, and rounding must not put it below.
        bound = hypervolume if checked.optimal else max(bound, hypervolume)
    return {"hypervolume_bound": bound, "proven_points": int(checked.front.proven.sum())}


def _counts(found: Search) -> tuple[dict[str, float], list[str]]:
    """Return the solver's counts, with no fewer evaluations than were seen, and a warning if it spent too many."""
    counts = dict(found.outcome.counts)
    meter = found.watch.meter
    if meter is None:
        return counts, []

    spent = max(meter.count, counts.get("evaluations", 0))
    if spent:
        counts["evaluations"] = spent
    if spent <= meter.limit:
        return counts, []
    advice = "It scores them itself, so it must ask context.evaluations_left() and call graph.count."
    return counts, [f"The solver {found.solver} scored {spent:,} releases, not {meter.limit:,}. {advice}"]


def _notes(front: Front, found: Search, reference: Reference, status: Status) -> tuple[str, ...]:
    notes = [*found.outcome.notes, *reference.notes]
    listed = listed_rows(front)
    if not listed.all():
        notes.append(f"front.csv names the requirements of {listed.sum():,} releases; releases.npz holds them all.")
    if status == "time_limit":
        notes.append(found.watch.advice_on_time())
    return tuple(notes)


def _result(
    problem: Problem, config: Config, found: Search, checked: Checked, reference: Reference, figures: dict[str, float]
) -> Result:
    status = found.watch.status(optimal=checked.optimal)
    counts, overspent = _counts(found)
    figures = {**figures, **counts, "solve_seconds": found.seconds}
    unit_doubts = unit_warnings(problem.instance, config.peek("budget"), "budget")

    evaluations = tuple(spent for spent, _ in found.watch.curve)
    were_counted = bool(evaluations and evaluations[-1])
    return Result(
        front=checked.front,
        status=status,
        metrics={key: int(value) if float(value).is_integer() else float(value) for key, value in figures.items()},
        instance_name=problem.instance.name,
        instance_hash=problem.instance.hash,
        effort_limit=float(problem.limit),
        solver=found.solver,
        seed=config.peek("seed"),
        config=merged({}, config.used),
        curve=tuple(area for _, area in found.watch.curve),
        curve_evaluations=evaluations if were_counted else (),
        plugins=config.plugins(),
        reference=reference.points,
        notes=_notes(checked.front, found, reference, status),
        version=__version__,
        warnings=(*problem.instance.warnings, *unit_doubts, *checked.warnings, *overspent),
    )
