"""Two items that share work take less effort together."""

from dataclasses import replace

from nrpkit.plugin import Brief
from nrpkit.toolkit import Exact, exact, listing
from nrpkit_plugins.planning.rules.rule import Rule


class Savings(Rule):
    """It only lowers loads, so the rule on capacity checks and explains for it."""

    name = "savings"
    precedence = 15

    def constrain(self, brief: Brief) -> Brief:
        """Credit each saving to the teams that work on both items, the busiest first."""
        position = self.inputs.neighbours.links.index
        left = {team: list(efforts) for team, efforts in brief.efforts.items()}
        savings = []
        unshared = []
        for ids, _, effort in self.inputs.instance.interactions:
            if not effort:
                continue
            pair = {position[id_] for id_ in ids}
            shared = {team: min(efforts[item] for item in pair) for team, efforts in left.items()}
            rest = -exact(effort, "A saving")
            credits: dict[str, Exact] = {}
            for team in sorted(shared, key=lambda team: -shared[team]):
                credits[team] = min(rest, shared[team])
                rest -= credits[team]
                for item in pair:
                    left[team][item] -= credits[team]
            savings.append((min(pair), max(pair), credits))
            if rest:
                unshared.append(" and ".join(ids))

        warnings = list(brief.warnings)
        if unshared:
            cause = "A team saves only on work that it has in both items"
            warnings.append(f"{cause}, so these save less: {listing(unshared)}.")
        return replace(brief, savings=savings, warnings=warnings)
