"""The `roadmap.*` keys of `nrpkit serve FILE` that have no control on the page, and are passed on to each run."""

from typing import Any, Literal

from nrpkit.plugin import Job
from nrpkit.toolkit import listing
from nrpkit_plugins.planning.model.settings import RoadmapSettings, Settings

# The `RuleSettings` that each board has a control for. A key is kept with the settings only where the user can undo it.
CONTROLS = {"roadmap": ("strict", "carry_over"), "replan": ("strict", "start", "length")}


def commanded_view(serving: Job) -> Literal["roadmap", "replan"]:
    """Return the view that the command's `roadmap.*` keys are about. Only a roadmap has a set number of releases."""
    return "replan" if number_of_releases(serving) is None else "roadmap"


def passed_on(serving: Job, settings: Settings) -> dict[str, Any]:
    """Return the command's `roadmap.*` keys that have no control, as far as they suit the view that is shown."""
    if settings.mode != commanded_view(serving):
        return {}
    given = _without_a_control(serving, settings)
    if settings.mode == "roadmap" and settings.roadmap.releases != number_of_releases(serving):
        return {key: value for key, value in given.items() if key not in ("names", "weights")}
    return given


def unused_keys(serving: Job, settings: Settings) -> list[str]:
    """Warn of the command's keys that do not hold for the board that is shown."""
    if settings.mode == "release":
        return []
    used = passed_on(serving, settings)
    unused = listing(f"roadmap.{key}" for key in _without_a_control(serving, settings) if key not in used)
    if not unused:
        return []
    return [f"The page was started with keys that do not suit this board, and are not used: {unused}."]


def _without_a_control(serving: Job, settings: Settings) -> dict[str, Any]:
    controlled = ["capacity", "releases", *CONTROLS[settings.mode]]
    # A roadmap's fields hold every release's capacity, so once they are set, they include the command's exceptions.
    if settings.mode == "roadmap" and settings.roadmap.capacity and commanded_view(serving) == "roadmap":
        controlled.append("capacity_in")
    return {key: value for key, value in serving.config.get("roadmap", {}).items() if key not in controlled}


def number_of_releases(serving: Job) -> int | None:
    keys: RoadmapSettings = serving.create("policy", "roadmap")
    if isinstance(keys.releases, int):
        return keys.releases
    capacities = keys.capacity.values() if isinstance(keys.capacity, dict) else [keys.capacity]
    lists = [one for one in (*capacities, keys.weights, keys.names) if isinstance(one, list)]
    return len(lists[0]) if lists else None
