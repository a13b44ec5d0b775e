from nrpkit.plugin import Assignment, Context, Horizon
from nrpkit_plugins.algorithms.scheduling.programme import Programme
from nrpkit_plugins.algorithms.scheduling.stage import Stage
from nrpkit_plugins.algorithms.scheduling.staging import Staging
from nrpkit_plugins.planning.steadiness import Steadiness


class Milp:
    """The plain integer programme of each goal, solved by HiGHS at zero gap: the baseline, and a cross-check."""

    replans = True

    def plan(self, horizon: Horizon, context: Context) -> Assignment:
        seed = int(context.rng.integers(2**31))

        def search(stage: Stage) -> None:
            stage.solve(Programme(stage.goal), stage.start(), stage.left(), whole=True, random_seed=seed)

        return Staging(horizon, context, search, Steadiness(horizon)).run()
