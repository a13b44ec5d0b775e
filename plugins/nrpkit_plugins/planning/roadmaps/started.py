"""Work that has been started."""

import numpy as np

from nrpkit import Instance
from nrpkit.plugin import Brief, Schedule
from nrpkit.toolkit import Bools, IntTable, listing, satisfaction_steps

# Weights are kept to so many binary digits, so that their sums fit.
_DIGITS = 32


def started_ids(instance: Instance) -> tuple[str, ...]:
    return instance.groups.get("status", {}).get("started", ())


def costs(instance: Instance, brief: Brief) -> list[IntTable]:
    """First put off the least started work beyond its current release. Then bring all of it as early as can be.

    Both count satisfaction, and then items.
    """
    weight, places = weights(instance, _started(instance)), np.arange(len(brief.names) + 1)
    current = np.array([(brief.current or {}).get(id_, places[-1]) for id_ in instance.ids])
    return [table for table in (weight * (places > current[:, None]), weight * places) if table.any()]


def weights(instance: Instance, marked: Bools) -> IntTable:
    """Return a column by which some requirements count: by their satisfaction, and then by their number."""
    worth = satisfaction_steps(instance)[0].clip(0) * marked
    worth >>= max(0, int(worth.max()).bit_length() - _DIGITS)
    return ((marked.sum() + 1) * worth + marked)[:, None]


def warnings(plan: Schedule, *, first: bool) -> list[str]:
    ids, names, current = np.array(plan.instance.ids), plan.brief.names, plan.brief.current or {}
    expected = 0 if first else np.array([current.get(id_, 0) for id_ in plan.instance.ids])
    if not (late := listing(ids[_started(plan.instance) & (plan.begun > expected)].tolist())):
        return []
    if first:
        return [f"Not all of the started work fits into {names[0]}, with what it needs. These must wait: {late}."]
    return [f"These have been started, and are put off: {late}.\n  To plan them first: roadmap.started=first"]


def _started(instance: Instance) -> Bools:
    started = set(started_ids(instance))
    return np.array([id_ in started for id_ in instance.ids])
