"""The built-in components. They are registered by name, and imported only when chosen."""

from collections.abc import Iterator

from nrpkit.plugin import Component, hookimpl

_FOLDERS = {
    ("loader", "loaders"): ["table", "xuan", "monrp", "synthetic"],
    ("transformer", "transformers"): ["bundles", "combinations", "exclusions", "ancestral_order"],
    ("solver", "solvers"): [
        "exact",
        "brute_force",
        "branch_bound",
        "split",
        "milp",
        "eda",
        "nsga2",
        "random",
        "umda",
        "pbil",
        "grasp",
    ],
    ("planner", "planners"): ["hybrid", "milp"],
    ("policy", "policies"): ["roadmap"],
    ("initialiser", "initialisers"): ["random", "pls", "maxprob", "greedy"],
    ("learner", "learners"): ["whole", "neighbourhood"],
    ("sampler", "samplers"): ["pls", "maxprob", "pull"],
    ("replacement", "replacement"): ["layers", "archive"],
    ("metric", "metrics"): ["hypervolume", "coincident", "distance", "normalised_hypervolume", "spread", "spacing"],
    ("reporter", "reporters"): ["plot", "plan", "page", "why", "odds"],
    # The table takes any backlog that has rows, so it comes last.
    ("exporter", "exporters"): ["jira", "azure_devops", "github", "gitlab", "table"],
    ("tracker", "trackers"): ["mlflow"],
    ("task", "tasks"): ["solve", "roadmap", "replan", "check", "plugins", "compare", "upload", "paper"],
}


@hookimpl
def nrpkit_components() -> Iterator[Component]:
    """Offer each component: `branch_bound` is the class `BranchBound` in the module `branch_bound`."""
    for (kind, folder), names in _FOLDERS.items():
        for name in names:
            yield Component(kind, name, f"{__name__}.{folder}.{name}:{name.title().replace('_', '')}")
    # The same loop; conf/solver/eda_local.yaml gives it other parts.
    yield Component("solver", "eda_local", f"{__name__}.solvers.eda:Eda", section="eda")
    yield Component("task", "serve", f"{__name__}.serve:Serve")
