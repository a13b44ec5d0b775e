"""The pipeline: config → loader → Instance → transformers → Graph → solver → Front → metrics."""

import math
import time
from collections.abc import Sequence
from pathlib import Path

from nrpkit._context import Context, Progress, interruptible
from nrpkit._folder import listed_rows
from nrpkit._instance import Instance
from nrpkit._interfaces import Outcome, Solver
from nrpkit._problem import Problem
from nrpkit._reference import read_reference
from nrpkit._registry import registry
from nrpkit._result import Result, Status
from nrpkit._settings import Settings, merged
from nrpkit._support.arrays import FloatTable
from nrpkit._support.errors import NrpkitError
from nrpkit._support.files import read_bytes, shipped
from nrpkit._support.signals import handling
from nrpkit._version import __version__

# `reference=auto` asks this solver. Its work is bounded by a count, so that the answer does not depend on the machine.
_PROVER = "exact"
_PROVER_SETTINGS = {_PROVER: {"branchings": 100}}
_PROVER_NODES = 10_000
_PROVER_SECONDS = 30.0


def load_instance(settings: Settings) -> Instance:
    """Run the loader that the `instance.*` keys choose."""
    settings.validate()
    section, name = dict(settings.config["instance"]), settings.use("instance.name")
    loader, given = settings.use("instance.format"), section.pop("path", None)
    if given is not None:
        section["path"] = settings.locate(given)
    elif loader == "auto":
        raise NrpkitError("Say which file to read, as in: instance=file instance.path=backlog.csv")
    elif bundled := settings.peek("instance.bundled"):
        section["path"] = shipped("data") / f"{bundled}.csv"
    reading = Settings({"instance": section})
    instance: Instance = reading.create("loader", _detect(section["path"]) if loader == "auto" else loader).load()
    # Where a bundled file or a worker's copy lies is no parameter of the run.
    reading.used.pop("instance.path", None)
    settings.used |= reading.used | ({} if given is None else {"instance.path": str(given)})
    instance.name = settings.used["instance.name"] = name or instance.name
    if weights := settings.use("instance.weights"):
        instance._weigh(weights)
    return instance


def _detect(path: Path) -> str:
    head = read_bytes(path)[:4096]
    for name, component in registry().components["loader"].items():
        try:
            recognises = getattr(component.load(), "recognises", None)
        except NrpkitError:
            continue  # A broken loader is reported when it is chosen, and by task=plugins.
        if recognises and recognises(head):
            return name
    return "table"


def pose(instance: Instance, settings: Settings) -> Problem:
    """Apply the budget, the pins and the transformers."""
    settings.validate()
    transformers = [settings.create("transformer", name) for name in settings.use("transformers")]
    return Problem(instance, settings.use("budget"), settings.use("include"), settings.use("exclude"), transformers)


def solve(instance: Instance, settings: Settings, progress: Progress, signals: Sequence[int]) -> Result:
    """Solve, check and measure. One of `signals` ends the search early, with the status "interrupted"."""
    name, seed, source = settings.use("solver"), settings.use("seed"), settings.use("reference") or "none"
    problem = pose(instance, settings)
    metrics = [settings.create("metric", metric) for metric in settings.use("metrics")]
    reference = None if source in ("auto", "none") else read_reference(settings.locate(source), float(problem.limit))
    outcome, context, seconds = _search(problem, settings, progress, signals)
    notes = list(outcome.notes)

    # From here on, a signal must not cost the user the front that has been found.
    with handling(signals, context._interrupt):
        front, bound = problem.front(outcome, name)
        if source == "auto" and name == _PROVER:
            reference = front.points if outcome.optimal else None
        elif source == "auto" and not context._interrupted:
            reference, context._interrupted = _prove(problem, settings.peek("time_limit"), progress, signals)
            if reference is None and not context._interrupted:
                notes.append("No reference front: the exact one is not cheap here. Give one with reference=PATH.")
        figures: dict[str, float] = {"front_size": len(front)}
        for metric in metrics:
            figures |= metric.measure(front, reference, float(problem.limit))
        if not (listed := listed_rows(front)[1]).all():
            notes.append(f"front.csv names the requirements of {listed.sum():,} releases; releases.npz holds them all.")

    if bound is not None:
        found = figures.get("hypervolume")
        figures["hypervolume_bound"] = bound if found is None else found if outcome.optimal else max(bound, found)
        figures["proven_points"] = int(front.proven.sum())
    figures |= {**outcome.counts, "solve_seconds": seconds}
    stopped: Status = "time_limit" if context._timed_out else "approximate"
    status: Status = "interrupted" if context._interrupted else "optimal" if outcome.optimal else stopped
    if status == "time_limit":
        notes.append(
            f"The time limit of {context._time_limit:g} s came before the solver had finished. "
            f"Raise it, as in time_limit={max(600, 10 * round(context._time_limit))}, or lift it with time_limit=inf."
        )
    return Result(
        front=front,
        status=status,
        metrics={key: int(value) if float(value).is_integer() else float(value) for key, value in figures.items()},
        instance_name=instance.name,
        instance_hash=instance.hash,
        effort_limit=float(problem.limit),
        solver=name,
        seed=seed,
        config=merged({}, settings.used),
        curve=tuple(context._curve),
        reference=reference,
        notes=tuple(notes),
        version=__version__,
    )


def _search(
    problem: Problem, settings: Settings, progress: Progress, signals: Sequence[int]
) -> tuple[Outcome, Context, float]:
    """Build and run the solver. The clock starts after building, which is when kernels compile."""
    seed, time_limit = settings.use("seed"), settings.use("time_limit")
    context = Context(seed, progress, problem.hypervolume)
    started = None
    try:
        with interruptible(context, signals):
            progress(0, "preparing (the first run compiles)")
            solver: Solver = settings.create("solver", settings.use("solver"))
            progress(0, "solving")
            started = time.perf_counter()
            default = getattr(solver, "default_time_limit", math.inf)
            context._start(default if time_limit is None else time_limit)
            outcome = solver.solve(problem.graph, context)
    except KeyboardInterrupt:
        context._interrupt()
        outcome = Outcome(context._latest or problem.graph.evaluate([False] * len(problem.graph)))
    return outcome, context, time.perf_counter() - started if started else 0.0


def _prove(
    problem: Problem, time_limit: float | None, progress: Progress, signals: Sequence[int]
) -> tuple[FloatTable | None, bool]:
    """Return the exact front's points if they come cheaply, and whether the attempt was interrupted."""
    if len(problem.graph) > _PROVER_NODES:
        return None, False
    # A user who limits the solver's time is not kept waiting much longer for the reference.
    seconds = _PROVER_SECONDS if time_limit is None else min(_PROVER_SECONDS, max(5, time_limit))
    settings = Settings({"solver": _PROVER, "seed": 0, "time_limit": seconds, **_PROVER_SETTINGS})
    outcome, context, _ = _search(problem, settings, lambda share, text: progress(share, f"reference: {text}"), signals)
    return problem.front(outcome, _PROVER)[0].points if outcome.optimal else None, context._interrupted
