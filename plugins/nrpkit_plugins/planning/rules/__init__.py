"""The rules of a plan, one to a module. Each can constrain a search, check a plan and explain a change."""

import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from nrpkit.plugin import Brief, Schedule
from nrpkit_plugins.planning.inputs import Inputs
from nrpkit_plugins.planning.model.plan import Plan
from nrpkit_plugins.planning.rules.moves import Moves
from nrpkit_plugins.planning.rules.rule import Rule


class Rules:
    """Every rule, set up for some inputs.

    `brief` is what they ask of a search. It lacks the rule on `moves`, which a search tries with several limits.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self._rules = [kind(inputs) for kind in _kinds()]
        self.moves = next(rule for rule in self._rules if isinstance(rule, Moves))
        self.brief = _unconstrained(inputs)
        for rule in self._rules:
            if rule is not self.moves:
                self.brief = rule.constrain(self.brief)

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules)

    def brief_for(self, count: int) -> Brief:
        """Return the brief for a plan of so many sprints. Only an open-ended one can be made shorter."""
        if not self.inputs.open_ended:
            return self.brief
        return shortened(self.brief, count)

    def schedule(self, plan: Plan) -> Schedule:
        """Return a plan by positions, as the rules and the kernel take it."""
        none = len(plan.sprints)
        places = np.array([plan.place_of.get(id_, none) for id_ in self.inputs.instance.ids])
        return Schedule(self.inputs.instance, self.brief_for(none), places)


def shortened(brief: Brief, count: int) -> Brief:
    """Keep the first sprints of an open-ended brief, and its last place, which is none."""
    places = [*range(count), -1]
    return replace(
        brief,
        names=brief.names[:count],
        weights=list(range(count, 0, -1)),
        capacity={team: row[:count] for team, row in brief.capacity.items()},
        allowed=brief.allowed[:, places],
        begin=None if brief.begin is None else brief.begin[:, :count],
        costs=[table[:, places] for table in brief.costs],
    )


@cache
def _kinds() -> list[type[Rule]]:
    kinds = []
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        classes = (member for member in vars(module).values() if isinstance(member, type))
        kinds += [kind for kind in classes if issubclass(kind, Rule) and getattr(kind, "name", None) == found.name]
    return sorted(kinds, key=lambda kind: kind.precedence)


def _unconstrained(inputs: Inputs) -> Brief:
    starting_plan = inputs.starting_plan
    return Brief(
        names=inputs.names,
        weights=[],
        efforts={},
        capacity={},
        carry_over=False,
        strict=False,
        allowed=np.ones((len(inputs.instance), len(inputs.sprints) + 1), bool),
        reasons={},
        current=None if starting_plan is None else starting_plan.place_of,
        words={},
        notes=inputs.notes,
        warnings=inputs.doubts,
    )
