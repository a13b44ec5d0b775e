"""Sweepers that search for the best parameters, such as Optuna's."""

from collections.abc import Sequence
from pathlib import Path

from omegaconf import DictConfig, OmegaConf

from nrpkit._base.errors import NrpkitError
from nrpkit._cli.terminal import say
from nrpkit._components.config import Config
from nrpkit._components.interfaces import lower_is_better


def overrides(config: Config, sweeper: DictConfig, given: Sequence[str]) -> list[str]:
    """Set the direction from the objective, since the sweeper's own default is to minimise."""
    objective = config.peek("objective")
    if objective is None:
        raise NrpkitError("This sweeper tunes for a metric. Name it, as in objective=hypervolume_ratio.")
    if "direction" not in sweeper or any(one.lstrip("+").startswith("hydra.sweeper.direction=") for one in given):
        return []
    metrics = [component.load() for component in config.chosen() if component.kind == "metric"]
    direction = "minimize" if lower_is_better(objective, metrics) else "maximize"
    return [f"hydra.sweeper.direction={direction}"]


def report(folder: Path, objective: str) -> None:
    """Print the best parameters, if the sweeper has written them."""
    path = folder / "optimization_results.yaml"
    if path.is_file():
        found = OmegaConf.to_container(OmegaConf.load(path))
        assert isinstance(found, dict)
        best = " ".join(f"{key.lstrip('+')}={value}" for key, value in found["best_params"].items())
        say(f"{best}\n{objective} {found['best_value']:.6g}. Check it on other seeds before you rely on it.", "Best")
