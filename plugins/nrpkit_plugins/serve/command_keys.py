"""What the keys of `nrpkit serve FILE` say about that file's settings."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from nrpkit import NrpkitError
from nrpkit.plugin import Job
from nrpkit_plugins.planning.model.settings import Reading, RoadmapSettings, RuleSettings, Settings
from nrpkit_plugins.serve.requests import checked


def with_command_keys(serving: Job, paths: list[Path], settings: Settings) -> Settings:
    """Lay the command's keys over some settings. A `roadmap.*` key without a control goes into each run as given."""
    config = serving.config
    pins = dict(settings.pins)
    pins |= {str(id_): "in" for id_ in config["include"]}
    pins |= {str(id_): "out" for id_ in config["exclude"]}
    settings = replace(settings, reading=_reading(serving, paths, settings.reading), pins=pins)
    if (confidence := config.get("confidence")) is not None:
        settings = replace(settings, confidence=confidence, replan=replace(settings.replan, confidence=confidence))
    if config.get("roadmap"):
        settings = _with_roadmap_keys(serving, settings)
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


def _reading(serving: Job, paths: list[Path], reading: Reading) -> Reading:
    given = _among(serving.config["instance"], Reading)
    # The loader has each key as its type, or refuses it.
    table = replace(serving, config={"instance": {"path": paths, **given}}).create("loader", "table")
    return replace(reading, **{key: getattr(table, key) for key in given})


def _with_roadmap_keys(serving: Job, settings: Settings) -> Settings:
    """Set the controls that stand for a key, and clear those that would hide one."""
    given = serving.config["roadmap"]
    if "board" in given:
        raise NrpkitError("roadmap.board is not for the page. Drag the cards there, or give roadmap.fix.")
    policy = serving.create("policy", "roadmap")
    changes: dict[str, Any] = {key: getattr(policy, key) for key in _among(given, RuleSettings)}
    if "capacity" in given:
        changes["capacity"] = {}
    roadmap = replace(settings.roadmap, **changes)
    replan = replace(settings.replan, **changes)
    if "capacity_in" in given:
        replan = replace(replan, capacity_in={})

    # Only a roadmap has a set number of releases, and one release has no use for any of these keys.
    count = _number_of_releases(policy)
    if count is not None:
        return replace(settings, roadmap=replace(roadmap, releases=count), replan=replan, mode="roadmap")
    mode = "replan" if settings.mode == "release" else settings.mode
    return replace(settings, roadmap=roadmap, replan=replan, mode=mode)


def _number_of_releases(keys: RoadmapSettings) -> int | None:
    if isinstance(keys.releases, int):
        return keys.releases
    capacities = keys.capacity.values() if isinstance(keys.capacity, dict) else [keys.capacity]
    lists = [one for one in (*capacities, keys.weights, keys.names) if isinstance(one, list)]
    return len(lists[0]) if lists else None


def _among(keys: Mapping[str, Any], schema: type) -> dict[str, Any]:
    names = {field.name for field in fields(schema)}
    return {key: value for key, value in keys.items() if key in names}
