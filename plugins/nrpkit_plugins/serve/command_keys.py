"""What the keys of `nrpkit serve FILE` say about that file's settings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from nrpkit import NrpkitError
from nrpkit.plugin import Job
from nrpkit.toolkit import listing
from nrpkit_plugins.planning.model.settings import Reading, RoadmapSettings, Settings
from nrpkit_plugins.serve.requests import checked

# The `RuleSettings` that each board has a control for. A key is kept with the settings only where the user can undo it.
_CONTROLS = {"roadmap": ("strict", "carry_over"), "replan": ("strict", "start", "length")}


def with_command_keys(serving: Job, paths: list[Path], settings: Settings) -> Settings:
    """Lay the command's keys over some settings."""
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


def commanded_view(serving: Job) -> Literal["roadmap", "replan"]:
    """Return the view that the command's `roadmap.*` keys are about. Only a roadmap has a set number of releases."""
    return "replan" if _number_of_releases(serving) is None else "roadmap"


def passed_on(serving: Job, settings: Settings) -> dict[str, Any]:
    """Return the command's `roadmap.*` keys that have no control, as far as they suit the view that is shown."""
    if settings.mode != commanded_view(serving):
        return {}
    given = _without_a_control(serving, settings.mode)
    if settings.mode == "roadmap" and settings.roadmap.releases != _number_of_releases(serving):
        return {key: value for key, value in given.items() if key not in ("names", "weights")}
    return given


def unused_keys(serving: Job, settings: Settings) -> list[str]:
    """Warn of the command's keys that do not hold for the board that is shown."""
    if settings.mode == "release":
        return []
    used = passed_on(serving, settings)
    unused = listing(f"roadmap.{key}" for key in _without_a_control(serving, settings.mode) if key not in used)
    return (
        [f"The page was started with keys that do not suit this board, and are not used: {unused}."] if unused else []
    )


def _without_a_control(serving: Job, view: str) -> dict[str, Any]:
    controlled = ("capacity", "releases", *_CONTROLS[view])
    return {key: value for key, value in serving.config.get("roadmap", {}).items() if key not in controlled}


def _with_roadmap_keys(serving: Job, settings: Settings) -> Settings:
    """Open the view that the keys are about, set the controls that stand for a key, and clear those that hide one."""
    given = serving.config["roadmap"]
    if "board" in given:
        raise NrpkitError("roadmap.board is not for the page. Drag the cards there, or give roadmap.fix.")
    policy = serving.create("policy", "roadmap")

    def changes(view: str, cleared: Sequence[str]) -> dict[str, Any]:
        controls = {key: getattr(policy, key) for key in _CONTROLS[view] if key in given}
        return controls | {key: {} for key in cleared if key in given}

    roadmap = replace(settings.roadmap, **changes("roadmap", cleared=["capacity"]))
    replan = replace(settings.replan, **changes("replan", cleared=["capacity", "capacity_in"]))
    if count := _number_of_releases(serving):
        roadmap = replace(roadmap, releases=count)
    return replace(settings, roadmap=roadmap, replan=replan, mode=commanded_view(serving))


def _number_of_releases(serving: Job) -> int | None:
    keys: RoadmapSettings = serving.create("policy", "roadmap")
    if isinstance(keys.releases, int):
        return keys.releases
    capacities = keys.capacity.values() if isinstance(keys.capacity, dict) else [keys.capacity]
    lists = [one for one in (*capacities, keys.weights, keys.names) if isinstance(one, list)]
    return len(lists[0]) if lists else None


def _among(keys: Mapping[str, Any], schema: type) -> dict[str, Any]:
    names = {field.name for field in fields(schema)}
    return {key: value for key, value in keys.items() if key in names}
