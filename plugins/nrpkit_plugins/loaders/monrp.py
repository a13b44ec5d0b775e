import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import quoted, read_bytes
from nrpkit_plugins.planning.decoding import decode_marked

_OWN_KEYS = re.compile(r'"_?(len_)?(pbis_|stakeholders_)|^\{\s*"dependencies"\s*:\s*(\[|null)')


@dataclass
class Monrp:
    """The JSON instances of the MONRP collection (Pérez-Piqueras et al.)."""

    path: Path

    @staticmethod
    def recognises(head: bytes) -> bool:
        text = decode_marked(head).lstrip()
        return text.startswith("{") and _OWN_KEYS.search(text) is not None

    def load(self) -> Instance:
        text = decode_marked(read_bytes(self.path))
        try:
            return self._instance(json.loads(text))
        except NrpkitError as error:
            raise NrpkitError(f"{self.path.name}: {error}") from None
        except (ValueError, RecursionError) as error:
            raise NrpkitError(f"{self.path.name} is not valid JSON: {error}.") from None

    def _instance(self, data: Any) -> Instance:
        if not isinstance(data, dict):
            raise NrpkitError("a MONRP file holds one JSON object.")
        efforts = _list(data.get("pbis_cost"), "pbis_cost")
        weights = _list(data.get("stakeholders_importances"), "stakeholders_importances")
        priorities = _list(data.get("stakeholders_pbis_priorities"), "stakeholders_pbis_priorities")
        if len(weights) != len(priorities):
            raise NrpkitError(
                f"there are {len(weights)} stakeholders_importances but {len(priorities)} rows of priorities."
            )

        requires = _requires(data, len(efforts))
        return Instance(
            efforts=efforts,
            values={f"s{who + 1}": _list(row, f"row {who} of the priorities") for who, row in enumerate(priorities)},
            weights={f"s{who + 1}": weight for who, weight in enumerate(weights)},
            requires=requires,
            name=self.path.stem,
        )


def _requires(data: dict[str, Any], size: int) -> dict[str, list[str]]:
    """Read `dependencies`, which lists for each requirement the indices of those that it needs, or null."""
    # The key is optional, so a misspelt one would silently drop every link.
    for key in data:
        if key != "dependencies" and key.strip().lower().startswith("depend"):
            raise NrpkitError(f"the key {quoted(key)} must be spelt dependencies.")

    dependencies = _list(data.get("dependencies") or [None] * size, "dependencies")
    if len(dependencies) != size:
        raise NrpkitError(f"there are {size} costs but {len(dependencies)} entries in dependencies.")

    requires = {}
    for index, entry in enumerate(dependencies):
        needed = [] if entry is None else _list(entry, f"dependencies[{index}]")
        for other in needed:
            if type(other) is not int or not 0 <= other < size:
                raise NrpkitError(f"dependencies[{index}] has {quoted(other)}; indices run from 0 to {size - 1}.")
        requires[f"r{index + 1}"] = [f"r{other + 1}" for other in needed]
    return requires


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise NrpkitError(f"{what} is missing." if value is None else f"{what} must be a list, not {quoted(value)}.")
    return value
