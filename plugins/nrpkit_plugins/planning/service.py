"""All that the command, Python and the page call: read, edit, analyse and solve.

A `Job` brings the user's keys, and the door to the kernel and the plugins.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from threading import Event
from typing import Any, cast

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Exporter, Job
from nrpkit_plugins.planning import editing
from nrpkit_plugins.planning.adapters.instance import backlog_of
from nrpkit_plugins.planning.adapters.standing_file import with_standing_file
from nrpkit_plugins.planning.analysis import analyse_arranged, analyse_found
from nrpkit_plugins.planning.answer import Answer, Run
from nrpkit_plugins.planning.history.pace import pace_of
from nrpkit_plugins.planning.history.situation import situation_of
from nrpkit_plugins.planning.inputs import Inputs, gather
from nrpkit_plugins.planning.inputs.capacity import TeamCapacities, usual_amounts
from nrpkit_plugins.planning.model.analysis import Forecast
from nrpkit_plugins.planning.model.backlog import Backlog
from nrpkit_plugins.planning.model.settings import RoadmapSettings, RuleSettings, Settings
from nrpkit_plugins.planning.reader.options import Options
from nrpkit_plugins.planning.reader.reading import Draft, read_backlog
from nrpkit_plugins.planning.rules import Rules

_OWN_PACKAGE = __name__.partition(".")[0]


def read(options: Options, *, for_editing: bool = False) -> Draft:
    """Read a backlog's files. `for_editing` keeps the items that lack an estimate, so that they can be given one."""
    draft = read_backlog(options, keep_gaps=for_editing)
    if for_editing:
        return draft._replace(backlog=editing.editable(draft.backlog, options.weights or {}))
    if options.standing:
        return draft._replace(backlog=with_standing_file(draft.backlog, options.standing))
    return draft


def edit(backlog: Backlog, settings: Settings) -> editing.Edited:
    """Apply the user's cells, links, interactions and weights to a backlog that was read for editing."""
    return editing.edited(backlog, settings)


def analyse(job: Job, instance: Instance, board: Mapping[str, int]) -> Answer:
    """Analyse the tracker's plan with some items put elsewhere, with no search. The release 0 is none."""
    inputs = _inputs(job, instance, replace(_settings(job), board=dict(board)))
    plan, analysis = analyse_arranged(Rules(inputs))
    return Answer(
        backlog=inputs.backlog,
        instance=instance,
        plan=plan,
        analysis=analysis,
        later_sprints=inputs.sprints[len(plan.sprints) :],
        search=None,
        exporter=_exporter(job, inputs.backlog),
        seed=job.config["seed"],
    )


def solve(
    job: Job,
    instance: Instance,
    progress: Callable[[float, str], None] = lambda share, text: None,
    stop: Event | None = None,
) -> Run:
    """Have the kernel search for a plan and check it, and analyse that plan.

    The kernel gives back only a Roadmap, whose findings are worded already. So the rules are asked again, for the same
    findings as data. That takes little beside the search, since the forecast is taken over.
    """
    exporter = _exporter(job, backlog_of(instance))
    roadmap = job.roadmap(instance, progress, stop)
    settings = _settings(job)
    rules = Rules(_inputs(job, instance, settings))
    kept = settings.moves == "keep"
    forecast = cast(Forecast, roadmap.forecast)
    if kept:
        plan, analysis = analyse_arranged(rules, forecast)
    else:
        plan, analysis = analyse_found(rules, roadmap.release_of, len(roadmap.names), forecast)
    return Run(
        backlog=rules.inputs.backlog,
        instance=instance,
        plan=plan,
        # A search's prices tell the bottleneck better than the loads do.
        analysis=replace(analysis, bottleneck=roadmap.bottleneck),
        later_sprints=rules.inputs.sprints[len(plan.sprints) :],
        search=None if kept else roadmap,
        exporter=exporter,
        seed=roadmap.seed,
        roadmap=roadmap,
    )


def sprint_names(job: Job, instance: Instance) -> list[str]:
    """Return the names of all the sprints that a plan with these keys may use."""
    return gather(instance, _settings(job)).names


def sprint_capacities(job: Job, instance: Instance) -> dict[str, dict[str, float]]:
    """Return what `roadmap.capacity_in` changes, by the names of the sprints and the teams."""
    settings = _settings(job)
    own = gather(instance, settings)
    usual = gather(instance, replace(settings, capacity_in=None))
    changed: dict[str, dict[str, float]] = {}
    for team, rooms in own.capacity.items():
        for name, room, usual_room in zip(own.names, rooms, usual.capacity[team], strict=True):
            if room is not None and room != usual_room:
                changed.setdefault(name, {})[team] = float(room)
    return changed


def usual_capacity(instance: Instance, settings: RuleSettings) -> dict[str, float] | None:
    """Return what each team usually finishes in a sprint, if the record tells. All teams together are ""."""
    backlog = backlog_of(instance)
    amounts = usual_amounts(pace_of(backlog, situation_of(backlog, settings)))
    if amounts is None:
        return None
    by_team = amounts if isinstance(amounts, dict) else {"": amounts}
    return {team: float(amount) for team, amount in by_team.items()}


def given_capacity(job: Job, instance: Instance) -> dict[str, list[float]]:
    """Return `roadmap.capacity` in the backlog's unit: for each team one amount, or one for each release."""
    return TeamCapacities(instance, backlog_of(instance), None, _settings(job).capacity).as_given()


def _settings(job: Job) -> RoadmapSettings:
    return job.create("policy", "roadmap")


def _inputs(job: Job, instance: Instance, settings: RoadmapSettings) -> Inputs:
    return gather(
        instance,
        settings,
        include=_pins(job.config["include"]),
        exclude=_pins(job.config["exclude"]),
        confidence=job.config.get("confidence"),
    )


def _pins(given: Any) -> list[str]:
    """A config may hold one pin alone, and ids as numbers."""
    return list(map(str, given if isinstance(given, list | tuple) else [given]))


def _exporter(job: Job, backlog: Backlog) -> Exporter | None:
    """Return the first that recognises the backlog. Other packages' go before ours, so that they can replace one."""
    origin = backlog.origin
    if origin is None:
        return None
    exporters = sorted(_exporters(job), key=lambda one: type(one).__module__.partition(".")[0] == _OWN_PACKAGE)
    return next((exporter for exporter in exporters if _recognises(exporter, origin)), None)


def _exporters(job: Job) -> Iterator[Exporter]:
    for component in job.components():
        if component.kind != "exporter":
            continue
        try:
            component.load()
        except NrpkitError as error:
            warnings.warn(str(error), stacklevel=1)
        else:
            yield job.create("exporter", component.name)


def _recognises(exporter: Exporter, origin: Mapping[str, Any]) -> bool:
    """An exporter may be anyone's, and its fault must not cost the user the plan."""
    try:
        return exporter.recognises(origin)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        warnings.warn(f"The exporter {type(exporter).__name__} failed, and is not used. {cause}", stacklevel=1)
        return False
