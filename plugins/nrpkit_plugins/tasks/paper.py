import time
from collections.abc import Sequence
from contextlib import chdir
from dataclasses import dataclass
from importlib.metadata import distributions, entry_points

from nrpkit import NrpkitError
from nrpkit.plugin import Job, option
from nrpkit.toolkit import located, say
from nrpkit_plugins.running.tracking.mlflow_store import experiment_name

_EDA = ("paper_nrp20", "paper_nrp50", "paper_nrp100")
_EXACT = ("paper_exact_nrp20", "paper_exact_nrp50")
# Each batch carries a copy of Hydra's state, which costs as much as a small job.
_JOBLIB = ("hydra/launcher=joblib", "hydra.launcher.batch_size=10")
# The exit status after Ctrl-C.
_INTERRUPTED = 130


@dataclass
class Paper:
    """Runs the paper's whole study from conf/experiment, and compares the results.

    Attributes:
        maxprob: Also run the maxprob cells of nrp50 and nrp100, which the paper gave up on.
        seeds: Runs per cell, in place of the paper's 25 and 125.
    """

    maxprob: bool = False
    seeds: int | None = option(None, low=1)

    def run(self, job: Job) -> None:
        tracking = job.config["tracking"]
        if tracking["name"] != "mlflow":
            raise NrpkitError("task=paper compares logged runs, so it needs tracking=mlflow.")

        started = time.perf_counter()
        experiment = experiment_name(tracking.get("experiment"), "paper")
        _study(job, "eda", experiment, _EDA, overrides=self._eda_overrides(), metrics="[hypervolume,coincident]")
        # The exact solvers are compared by their times, so they run one at a time.
        _study(job, "exact", f"{experiment}-exact", _EXACT, overrides=[], metrics="[solve_seconds,nodes]")
        say(f"{time.perf_counter() - started:.0f} s; the tables and pages are in {job.folder}", "Study")

    def _eda_overrides(self) -> list[str]:
        overrides = list(_JOBLIB) if any(distributions(name="hydra-joblib-launcher")) else []
        if self.maxprob:
            overrides.append("eda.init=random,pls,maxprob")
        if self.seeds:
            overrides.append(f"seed=range({self.seeds})")
        return overrides


def _study(job: Job, name: str, experiment: str, sweeps: Sequence[str], *, overrides: list[str], metrics: str) -> None:
    """Run some sweeps into one experiment, and compare them into the folder `name`."""
    for sweep in sweeps:
        keys = [*overrides, f"resume={job.config['resume']}", f"hydra.sweep.dir={job.folder / sweep}"]
        _nrpkit("-m", f"experiment={sweep}", *keys, experiment=experiment)
    _nrpkit("task=compare", f"compare.metrics={metrics}", f"hydra.run.dir={job.folder / name}", experiment=experiment)


def _nrpkit(*arguments: str, experiment: str) -> None:
    """Run a step as a command, but in this process, so that all steps share the imports and the workers."""
    main = entry_points(group="console_scripts")["nrpkit"].load()
    try:
        with chdir(located(".")):
            main([*arguments, f"tracking.experiment={experiment}"])
    except SystemExit as ending:
        if ending.code == _INTERRUPTED:
            raise KeyboardInterrupt from None
        if ending.code:
            raise NrpkitError(
                f"This step failed: nrpkit {' '.join(arguments)}\nAdd resume=true to carry on from there."
            ) from None
