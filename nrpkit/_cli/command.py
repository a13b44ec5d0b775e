"""The command line: from its arguments to a run or a sweep, and to an exit status."""

import argparse
import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from nrpkit._base.errors import NrpkitError
from nrpkit._base.files import shipped
from nrpkit._base.signals import handling
from nrpkit._cli.engine import Hydra, start_hydra
from nrpkit._cli.flags import flag_parser
from nrpkit._cli.overrides import rewrite, spell_out
from nrpkit._cli.terminal import take_over_terminal, warn
from nrpkit._cli.worker import run_single
from nrpkit._components.presets import presets
from nrpkit._components.registry import registry


def execute(arguments: Sequence[str] | None) -> NoReturn:
    """Run a command, and turn whatever ends it into a message and an exit status."""
    take_over_terminal()
    status = 1
    try:
        with handling([signal.SIGTERM], lambda: signal.default_int_handler(signal.SIGTERM, None)):
            _run(arguments)
        status = 0
    except KeyboardInterrupt:
        warn("Stopped before the end.", "Interrupted")
        status = 130
    except (NrpkitError, HydraException, OmegaConfBaseException, YAMLError) as error:
        warn(_message(error), "Error")
    except OSError as error:
        warn(f"{error}\nIf the output folder is at fault, choose another with hydra.run.dir=FOLDER.", "Error")
    except MemoryError:
        warn("Out of memory. Try a lower budget or a smaller population.", "Error")
    finally:
        GlobalHydra.instance().clear()
    _exit(status)


def _message(error: Exception) -> str:
    """Word an error for the user. Hydra's errors carry nothing but their text, so that is what is searched."""
    text = str(error)
    if "Could not find 'hydra/sweeper/optuna'" in text:
        return 'Tuning needs the extra: pip install ".[optuna]" in the nrpkit checkout.'
    for appendix in ("Config search path:", "See https://hydra.cc"):
        text = text.partition(appendix)[0]
    return text.strip()


def _exit(status: int) -> NoReturn:
    if any(thread.name.startswith("nrpkit") for thread in threading.enumerate()):
        # An abandoned library call is still running, and would hold up or crash an orderly exit.
        sys.stdout.flush()
        os._exit(status)
    # Collecting the libraries' objects on the way out would take a tenth of a short command.
    gc.freeze()
    sys.exit(status)


def _run(arguments: Sequence[str] | None) -> None:
    parser = flag_parser()
    args = parser.parse_intermixed_args(arguments)
    if not args.shell_completion:
        args.overrides = spell_out(args.overrides, list(registry().components["task"]))
    hydra = _start_hydra(args)
    name = args.config_name or "config"
    overrides = rewrite(args.overrides, hydra.config_loader.get_group_options, sweep=args.multirun)

    if args.help or args.hydra_help:
        args.overrides = overrides
        show_help = hydra.app_help if args.help else hydra.hydra_help
        show_help(name, parser, args)
    elif args.cfg:
        hydra.show_cfg(name, overrides, args.cfg, args.package, args.resolve)
    elif args.info:
        hydra.show_info(args.info, name, overrides)
    elif args.shell_completion:
        hydra.shell_completion(name, args.overrides)
    elif args.multirun or hydra.get_mode(name, overrides) == RunMode.MULTIRUN:
        # Imported here, so that a single run does not wait for the launchers.
        from nrpkit._cli.sweep import run_sweep

        run_sweep(hydra, name, overrides)
    else:
        run_single(hydra, name, overrides)


def _start_hydra(args: argparse.Namespace) -> Hydra:
    # A task may run further commands in this process, and Hydra refuses to start twice.
    GlobalHydra.instance().clear()
    if args.config_dir and not Path(args.config_dir).is_dir():
        raise NrpkitError(f"There is no config folder {args.config_dir}.")
    _offer_components()
    folder = Path(args.config_path or shipped("conf"))
    further_folder = Path(args.config_dir) if args.config_dir else None
    return start_hydra(folder, further_folder)


def _offer_components() -> None:
    """Make each component that has no file in conf/ an option of its config group all the same."""
    groups = {"solver": "solver", "task": "task", "tracker": "tracking", "loader": "instance"}
    for kind, group in groups.items():
        for name in registry().components[kind].keys() - presets(group).keys():
            choice = {"tracking": {"name": name}, "instance": {"format": name}}.get(group, name)
            ConfigStore.instance().store(name, {group: choice}, group, package="_global_")
