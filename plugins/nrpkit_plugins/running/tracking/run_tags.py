"""What ties a result folder to its logged run. It is kept in the folder, for a later upload."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import yaml

from nrpkit.toolkit import write_text

_FILE = ".tags.json"
# What a folder may hold if it does not list its files.
_USUAL_FILES = {
    "result.json": ("front.csv", "releases.npz", "result.json", "front.png", "plan.csv", "report.html"),
    "roadmap.json": ("roadmap.csv", "roadmap.json", "roadmap.html"),
}


class Saved(NamedTuple):
    """`tags` are the run's own. `experiment` is where it was meant to go, and `files` are those that it wrote."""

    tags: dict[str, str]
    experiment: str | None
    files: list[Path]


def digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:20]


def save_tags(folder: Path, tags: dict[str, str], experiment: str | None, files: Sequence[Path]) -> None:
    stored = dict(tags)
    if experiment is not None:
        stored["experiment"] = experiment
    # No file's name can hold a slash.
    stored["files"] = "/".join(file.name for file in files)
    write_text(folder / _FILE, json.dumps(stored))


def load_tags(summary: Path) -> Saved:
    """Read what was saved beside a run's summary.

    The added tag `result` is a digest of the summary. That holds the run's timing, so no other run shares it.
    """
    folder = summary.parent
    try:
        tags = {key: str(value) for key, value in json.loads((folder / _FILE).read_bytes()).items()}
    except (OSError, ValueError, AttributeError):
        tags = {}

    names = tags.pop("files").split("/") if "files" in tags else _USUAL_FILES[summary.name]
    files = [folder / name for name in names if Path(name).name == name and (folder / name).is_file()]
    experiment = tags.pop("experiment", None) or _configured_experiment(folder)
    return Saved({**tags, "result": digest(summary.read_bytes())}, experiment, files)


def _configured_experiment(folder: Path) -> str | None:
    """Look in the config that Hydra left, for a run that had no tracker or did not note its experiment."""
    try:
        name = yaml.safe_load((folder / ".hydra/config.yaml").read_bytes())["tracking"]["experiment"]
    except (OSError, yaml.YAMLError, LookupError, TypeError):
        return None
    return None if name is None else str(name)
