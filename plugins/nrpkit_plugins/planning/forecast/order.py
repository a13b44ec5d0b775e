"""The order in which a plan's work is taken."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from nrpkit.plugin import Schedule
from nrpkit_plugins.planning.inputs import Inputs


def work_order(inputs: Inputs, plan: Schedule, due: Mapping[str, date]) -> list[int]:
    """List the items sprint by sprint, and then those that are left out but could still be done.

    Within a sprint, started items come first, then those that are due, and then the most value for the effort.
    Each item follows what it needs.
    """
    instance = inputs.instance
    size = len(instance)
    none = len(plan.brief.names)
    rank = np.arange(size) if plan.brief.order is None else np.argsort(plan.brief.order)
    merit = instance.satisfactions / np.maximum(instance.efforts, 1e-9)
    due_day = np.array([due.get(id_, date.max).toordinal() for id_ in instance.ids])
    unstarted = np.array([item not in inputs.started for item in range(size)])

    listed: dict[int, None] = {}

    def can_be_done(item: int) -> bool:
        has_a_place = bool(plan.brief.allowed[item, :none].any())
        return has_a_place and listed.keys().isdisjoint(inputs.neighbours.rivals[item])

    for item in np.lexsort((rank, -merit, due_day, unstarted, plan.begun, plan.release)).tolist():
        if item in listed:
            continue
        fresh = [item]
        for one in fresh:
            fresh += [needed for needed in inputs.neighbours.needs[one] if needed not in listed and needed not in fresh]
        if plan.release[item] < none or (merit[item] >= 0 and all(map(can_be_done, fresh))):
            listed |= dict.fromkeys(reversed(fresh))
    return list(listed)
