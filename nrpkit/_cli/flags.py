"""The command's flags. They are Hydra's, whose own parser cannot be built on Python 3.14."""

from argparse import ArgumentParser

from nrpkit._version import __version__

_TOPICS = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]


def flag_parser() -> ArgumentParser:
    parser = ArgumentParser("nrpkit", add_help=False)
    add = parser.add_argument
    add("overrides", nargs="*", help="A task, files, and any keys as key=value")
    add("--help", "-h", action="store_true", help="Show nrpkit's help")
    add("--hydra-help", action="store_true", help="Show these flags")
    add("--version", action="version", version=f"nrpkit {__version__}", help="Show nrpkit's version")
    add("--run", "-r", action="store_true", help="Run one job, as without it")
    add("--multirun", "-m", action="store_true", help="Run a job for each combination of the listed values")
    add("--cfg", "-c", choices=["job", "hydra", "all"], help="Print the config of job, hydra or all, and run nothing")
    add("--resolve", action="store_true", help="With --cfg, fill in the interpolations")
    add("--package", "-p", help="With --cfg, print only this section")
    add("--info", "-i", nargs="?", const="all", choices=_TOPICS, help=f"Print one of: {', '.join(_TOPICS)}")
    add("--config-dir", "-cd", help="Look for config files in this folder too")
    add("--config-path", "-cp", help="Look for config files in this folder, in place of nrpkit's own")
    add("--config-name", "-cn", help="Start from this config file, in place of config")
    add("--shell-completion", "-sc", action="store_true", help="With install=bash, print the script for completion")
    add("--experimental-rerun", help="Has no effect")
    return parser
