"""All that rests on Hydra's internals, and so holds hydra-core below 1.4.

The command line drives the class `Hydra` itself, where `hydra.main` would print tracebacks and hide a sweep's results.

In a sweep, composing would take longer than the jobs themselves. Jobs that choose the same config files differ only
in their `++` overrides, which cannot fail and are quick to apply, so each choice of files is composed once.
"""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl, get_overrides_dirname
from hydra._internal.hydra import Hydra as Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.plugins.sweeper import Sweeper
from omegaconf import DictConfig, OmegaConf

_compose = ConfigLoaderImpl.load_sweep_config
_composed: dict[tuple[str, ...], DictConfig] = {}


def start_hydra(folder: Path, further_folder: Path | None) -> Hydra:
    version.setbase("1.3")
    search_path = create_config_search_path(f"file://{folder.resolve()}")
    if further_folder:
        search_path.prepend("command-line", f"file://{further_folder.resolve()}", SearchPathQuery("schema"))
    return Hydra.create_main_hydra2("nrpkit", search_path)


@contextmanager
def quick_validation() -> Iterator[None]:
    """Let Hydra try one job for each choice of files before it launches any, and not every job."""
    thorough = Sweeper.validate_batch_is_legal

    def validate(sweeper: Sweeper, batch: Sequence[Sequence[str]]) -> None:
        by_files = {tuple(one for one in job if not one.startswith("++")): job for job in batch}
        thorough(sweeper, list(by_files.values()))

    Sweeper.validate_batch_is_legal = validate  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        Sweeper.validate_batch_is_legal = thorough  # type: ignore[method-assign]


def compose_once() -> None:
    """From now on, let this process compose each choice of files once per sweep."""
    ConfigLoaderImpl.load_sweep_config = job_config  # type: ignore[method-assign,assignment]


def job_config(loader: ConfigLoaderImpl, master_config: DictConfig, sweep_overrides: list[str]) -> DictConfig:
    """Return what Hydra's `load_sweep_config` would, from a copy of an earlier job's config where there is one."""
    plain = [one for one in sweep_overrides if one.startswith("++") and not one.startswith("++hydra")]
    choices = [one for one in sweep_overrides if one not in plain]

    # A sweep's own overrides name its folder, so two sweeps do not share an entry.
    key = (master_config.hydra.job.config_name, *master_config.hydra.overrides.hydra, *choices)
    if key not in _composed:
        only_choose_files = all(loader.get_group_options(one.partition("=")[0]) for one in choices)
        if not only_choose_files:
            return _compose(loader, master_config, sweep_overrides)
        _composed[key] = _compose(loader, master_config, choices)

    config = copy.deepcopy(_composed[key])
    parsed = OverridesParser.create().parse_overrides(sweep_overrides)
    to_apply = [one for one in parsed if one.input_line in plain]
    ConfigLoaderImpl._apply_overrides_to_config(to_apply, config)  # noqa: SLF001

    config.hydra.overrides.task = sweep_overrides
    naming = config.hydra.job.config.override_dirname
    config.hydra.job.override_dirname = get_overrides_dirname(
        parsed, naming.exclude_keys, naming.item_sep, naming.kv_sep
    )
    OmegaConf.copy_cache(master_config, config)
    return config
