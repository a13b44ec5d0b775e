"""What the keys of `nrpkit serve FILE` say about that file's settings."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from nrpkit import Instance, NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import positions
from nrpkit_plugins.planning import service
from nrpkit_plugins.planning.model.settings import Reading, Settings
from nrpkit_plugins.serve import capacities
from nrpkit_plugins.serve.jobs import job_for
from nrpkit_plugins.serve.keys import keys_of
from nrpkit_plugins.serve.passed_keys import CONTROLS, commanded_view, number_of_releases
from nrpkit_plugins.serve.requests import checked
from nrpkit_plugins.serve.uploads import Uploads


def with_command_keys(uploads: Uploads, settings: Settings) -> Settings:
    """Lay the command's keys over some settings."""
    serving = uploads.job
    config = serving.config
    settings = replace(settings, reading=_reading(serving, uploads.paths, settings.reading))
    if (confidence := config.get("confidence")) is not None:
        settings = replace(settings, confidence=confidence, replan=replace(settings.replan, confidence=confidence))
    if config.get("roadmap"):
        settings = _with_roadmap_keys(serving, settings)
    settings = replace(settings, pins=settings.pins | _pins(uploads, settings))
    if "capacity_in" in config.get("roadmap", {}):
        settings = _with_sprint_capacities(uploads, settings)
    if config["budget"] != 1:
        job = replace(serving, config={**config, "time_limit": 0, "reference": None})
        # If the file cannot be read yet, the page says why.
        with suppress(NrpkitError):
            settings = replace(settings, budget=job.solve(job.load()).effort_limit, mode="release")
    try:
        return checked(settings)
    except ValidationError as error:
        first = error.errors()[0]
        raise NrpkitError(f"The page cannot take this {first['loc'][-1]}: {first['msg']}.") from None


def _instance(uploads: Uploads, settings: Settings) -> Instance | None:
    """Return None while the page has a question that stops the plan."""
    try:
        return uploads.edited(settings).instance
    except NrpkitError:
        return None


def _pins(uploads: Uploads, settings: Settings) -> dict[str, Literal["in", "out"]]:
    """The page pins ids, and the command line also takes titles and groups."""
    config = uploads.job.config
    if not (config["include"] or config["exclude"]):
        return {}
    # One release is planned without the statuses that a group may name.
    instance = _instance(uploads, replace(settings, mode="roadmap") if settings.mode == "release" else settings)
    backlog = uploads.backlog(settings)
    ids = {item.id for item in backlog.items} if backlog else set()

    def ids_of(key: str) -> Iterator[str]:
        for label in map(str, config[key]):
            if instance is None or label in ids:
                yield label
            else:
                yield from (instance.ids[at] for at in positions(instance, [label], key))

    return {**dict.fromkeys(ids_of("include"), "in"), **dict.fromkeys(ids_of("exclude"), "out")}


def _with_sprint_capacities(uploads: Uploads, settings: Settings) -> Settings:
    """Put `roadmap.capacity_in` into the columns' fields."""
    instance = _instance(uploads, settings)
    if instance is None:
        return settings
    keys = keys_of(uploads.job, settings, instance)
    keys["roadmap"]["capacity_in"] = uploads.job.config["roadmap"]["capacity_in"]
    job = job_for(uploads.job, keys)
    changed = service.sprint_capacities(job, instance)
    if settings.mode == "replan":
        return replace(settings, replan=replace(settings.replan, capacity_in=changed))

    names = service.sprint_names(job, instance)
    usual = capacities.by_release(settings, instance, capacities.commanded(uploads.job, instance))
    rows = {
        team: [changed.get(name, {}).get(team, room) for name, room in zip(names, row, strict=True)]
        for team, row in usual.items()
    }
    return replace(settings, roadmap=replace(settings.roadmap, capacity=rows))


def _reading(serving: Job, paths: list[Path], reading: Reading) -> Reading:
    given = _among(serving.config["instance"], Reading)
    # The loader has each key as its type, or refuses it.
    table = replace(serving, config={"instance": {"path": paths, **given}}).create("loader", "table")
    return replace(reading, **{key: getattr(table, key) for key in given})


def _with_roadmap_keys(serving: Job, settings: Settings) -> Settings:
    """Open the view that the keys are about, set the controls that stand for a key, and clear those that hide one."""
    given = serving.config["roadmap"]
    if "board" in given:
        raise NrpkitError("roadmap.board is not for the page. Drag the cards there, or give roadmap.fix.")
    policy = serving.create("policy", "roadmap")

    def changes(view: str, cleared: Sequence[str]) -> dict[str, Any]:
        controls = {key: getattr(policy, key) for key in CONTROLS[view] if key in given}
        return controls | {key: {} for key in cleared if key in given}

    roadmap = replace(settings.roadmap, **changes("roadmap", cleared=["capacity"]))
    replan = replace(settings.replan, **changes("replan", cleared=["capacity", "capacity_in"]))
    if count := number_of_releases(serving):
        roadmap = replace(roadmap, releases=count)
    return replace(settings, roadmap=roadmap, replan=replan, mode=commanded_view(serving))


def _among(keys: Mapping[str, Any], schema: type) -> dict[str, Any]:
    names = {field.name for field in fields(schema)}
    return {key: value for key, value in keys.items() if key in names}
