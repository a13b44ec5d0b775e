from dataclasses import dataclass

from nrpkit import Instance
from nrpkit.plugin import Brief, option
from nrpkit.toolkit import LIMITS, at_most
from nrpkit_plugins.planning.roadmaps import capacity, cases, releases, review
from nrpkit_plugins.planning.roadmaps.places import Places

_Capacity = int | float | str | list[int | float | str]


@dataclass
class Roadmap:
    """Reads a roadmap's keys, compares the answer with the backlog's own plan, and names the bottleneck."""

    capacity: _Capacity | dict[str, _Capacity] | None = None
    releases: int | None = option(None, low=1)
    weights: list[float] | None = None
    names: list[str] | None = None
    fix: dict[str, int | str] | str | None = None
    due: dict[str, int | str] | str | None = None
    hold: list[str] | None = None
    carry_over: bool = False
    strict: bool = False

    compare = staticmethod(review.compare_with_current)
    bottleneck = staticmethod(review.bottleneck)
    case = staticmethod(cases.random_roadmap)

    def brief(self, instance: Instance, include: list[str], exclude: list[str], confidence: float | None) -> Brief:
        efforts, given, warnings = capacity.by_team(instance, self.capacity)
        lists = {f"roadmap.capacity.{team}" if team else "roadmap.capacity": one for team, one in given.items()}
        lists |= {"roadmap.weights": self.weights, "roadmap.names": self.names}
        count = releases.count(instance, lists, self.releases)
        at_most(len(given), LIMITS.teams, "teams")
        names, current, notes = releases.named(instance, self.names, count)
        if confidence is not None:
            warnings += ["confidence picks among the releases of a front. For a safer roadmap, lower roadmap.capacity."]
        weights = releases.weights(self.weights, count)
        amounts, doubts = capacity.by_release(instance, efforts, given, count)

        places = Places(instance, names, current)
        places.pin(include, exclude)
        places.schedule(self.fix, self.due)
        places.hold(self.hold or ())
        return Brief(
            names=names,
            weights=weights,
            efforts=efforts,
            capacity=amounts,
            carry_over=self.carry_over,
            strict=self.strict,
            allowed=places.allowed,
            reasons=places.reasons,
            current=current,
            words={"strict": "roadmap.strict", "carry_over": "roadmap.carry_over=true", **places.words},
            notes=notes,
            warnings=warnings + doubts,
        )
