"""HiGHS and CP-SAT on a roadmap, modelled apart from nrpkit. Each needs a process of its own: they clash in one.

Reads a case as JSON from standard input, and prints each item's release, or null if it found no plan. A case may have
the `current` release of each item, and `moves`: a number or "repair".
"""

import json
import sys
import time


class Highs:
    def __init__(self):
        import highspy

        self.model = highspy.Highs()
        self.model.setOptionValue("output_flag", False)
        self.model.setOptionValue("mip_rel_gap", 0.0)
        self.new_variable, self.add, self.solution = self.model.addBinary, self.model.addConstr, None

    def maximise(self, goal, variables, seconds):
        import highspy

        self.model.setOptionValue("time_limit", seconds)
        self.model.setObjective(goal, highspy.ObjSense.kMaximize)
        if self.solution:
            self.model.setSolution(self.solution)
        self.model.run()
        if self.model.getInfo().primal_solution_status != 2:
            return None
        self.solution = self.model.getSolution()
        return round(self.model.getInfo().objective_function_value), [round(one) for one in self.model.vals(variables)]


class CpSat:
    def __init__(self):
        from ortools.sat.python import cp_model

        self.model = cp_model.CpModel()
        self.new_variable, self.add = lambda: self.model.new_bool_var(""), self.model.add

    def maximise(self, goal, variables, seconds):
        from ortools.sat.python import cp_model

        solver = cp_model.CpSolver()
        self.model.maximize(goal)
        # With fewer workers, it leaves out its neighbourhood searches.
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
        if solver.solve(self.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        self.model.clear_hints()
        for one in variables:
            self.model.add_hint(one, solver.value(one))
        return round(solver.objective_value), [solver.value(one) for one in variables]


def build(case, peer):
    """`by[i][r]` says that item i is in release r or an earlier one. Return it, and the goals in their order."""
    weights, count = [*case["weights"], 0], len(case["weights"])
    by = [[peer.new_variable() for _ in range(count)] for _ in case["values"]]

    def inside(item, release):
        return by[item][release] - by[item][release - 1] if release else by[item][0]

    for item in by:
        for release in range(1, count):
            peer.add(item[release - 1] <= item[release])
    for item, needed in case["requires"]:
        for release in range(count):
            peer.add(by[item][release] <= by[needed][release])
    for team, efforts in case["efforts"].items():
        for release in range(count):
            load = sum(effort * inside(item, release) for item, effort in enumerate(efforts) if effort)
            peer.add(load <= case["capacity"][team])
    gains = [weights[release] - weights[release + 1] for release in range(count)]
    objective = sum(
        value * gain * one
        for value, item in zip(case["values"], by, strict=True)
        for gain, one in zip(gains, item, strict=True)
    )
    stays = {item: inside(item, release) for item, release in enumerate(case.get("current", ())) if release < count}
    if case.get("moves") == "repair":
        return by, [sum(case["values"][item] * one for item, one in stays.items()), sum(stays.values()), objective]
    if "moves" in case:
        peer.add(sum(stays.values()) >= len(stays) - case["moves"])
    return by, [objective]


def solve(peer, case, seconds):
    """Each goal but the last may take two thirds of the time that is left."""
    by, goals = build(case, peer)
    count, end, release = len(case["weights"]), time.perf_counter() + seconds, None
    for goal in goals:
        share = 1 if goal is goals[-1] else 2 / 3
        found = peer.maximise(goal, [one for item in by for one in item], max(share * (end - time.perf_counter()), 0.1))
        if found is None:
            break
        peer.add(goal >= found[0])
        release = [count - sum(found[1][at : at + count]) for at in range(0, len(found[1]), count)]
    return release


if __name__ == "__main__":
    print(json.dumps(solve({"highs": Highs, "cp_sat": CpSat}[sys.argv[1]](), json.load(sys.stdin), float(sys.argv[2]))))
