"""From the page's settings to the keys of the command line."""

from typing import Any

from nrpkit import Instance
from nrpkit.plugin import Job
from nrpkit.toolkit import decimal
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.serve.board_keys import replan_keys, roadmap_keys
from nrpkit_plugins.serve.passed_keys import commanded_view


def keys_of(serving: Job, settings: Settings, instance: Instance) -> dict[str, Any]:
    """Return the keys that the settings give, besides `instance.*`. What names no planned item is left out."""
    ids = set(instance.ids)
    include = [id_ for id_, pin in settings.pins.items() if pin == "in" and id_ in ids]
    exclude = [id_ for id_, pin in settings.pins.items() if pin == "out" and id_ in ids]
    own: dict[str, Any]
    if settings.mode == "release":
        own = {"task": "solve", "budget": _budget(settings.budget), "confidence": settings.confidence}
    elif settings.mode == "roadmap":
        # This view has no control for it, so it has one only if the command opened the view.
        confidence = serving.config.get("confidence") if commanded_view(serving) == "roadmap" else None
        own = {"task": "roadmap", "confidence": confidence, "roadmap": roadmap_keys(serving, settings, instance)}
    else:
        roadmap = replan_keys(serving, settings, instance)
        own = {"task": "replan", "confidence": settings.replan.confidence, "roadmap": roadmap}
        exclude += [id_ for id_, sprint in settings.replan.fix.items() if not sprint and id_ in ids]
    return {**own, "include": include, "exclude": exclude}


def _budget(effort: float | None) -> float | str:
    if effort is None:
        return "50%"
    # A plain number up to 1 would be a share.
    return effort if effort > 1 else f"{decimal(effort)}effort"
