from pathlib import Path

from nrpkit import Instance, Result
from nrpkit.toolkit import decimal, inert
from nrpkit_plugins.algorithms.links.requirement_links import RequirementLinks
from nrpkit_plugins.planning.advice.odds import planned_row
from nrpkit_plugins.showing.tables import write_for_spreadsheets


class Plan:
    """plan.csv: the best release within the limit and the `confidence`, in an order that can be built."""

    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        links = RequirementLinks(instance)
        chosen = set(result.front[planned_row(instance, result)].requirements)
        plan = [position for position in links.build_order.tolist() if instance.ids[position] in chosen]
        all_efforts, all_gains = links.credited(plan)
        efforts = all_efforts[plan]
        gains = all_gains[plan]
        steps = zip(plan, efforts, gains, efforts.cumsum(), gains.cumsum(), strict=True)

        requires = instance.requires
        rows = [["step", "id", "name", "effort", "satisfaction", "total_effort", "total_satisfaction", "requires"]]
        for step, (position, *numbers) in enumerate(steps, 1):
            id_ = instance.ids[position]
            needs = ";".join(map(inert, requires.get(id_, ())))
            rows.append([str(step), inert(id_), inert(instance.names[position]), *map(decimal, numbers), needs])
        return write_for_spreadsheets(folder / "plan.csv", rows)
