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
        efforts, weights, priorities = (
            _list(data.get(key), key)
            for key in ("pbis_cost", "stakeholders_importances", "stakeholders_pbis_priorities")
        )
        if len(weights) != len(priorities):
            raise NrpkitError(
                f"there are {len(weights)} stakeholders_importances but {len(priorities)} rows of priorities."
            )
        if strange := [key for key in data if key != "dependencies" and key.strip().lower().startswith("depend")]:
            raise NrpkitError(f"the key {quoted(strange[0])} must be spelt dependencies.")
        dependencies = _list(data.get("dependencies") or [None] * len(efforts), "dependencies")
        if len(dependencies) != len(efforts):
            raise NrpkitError(f"there are {len(efforts)} costs but {len(dependencies)} entries in dependencies.")
        requires = {}
        for index, needed in enumerate(dependencies):
            for other in [] if needed is None else _list(needed, f"dependencies[{index}]"):
                if type(other) is not int or not 0 <= other < len(efforts):
                    raise NrpkitError(
                        f"dependencies[{index}] has {quoted(other)}; indices run from 0 to {len(efforts) - 1}."
                    )
            requires[f"r{index + 1}"] = [f"r{other + 1}" for other in needed or ()]
        return Instance(
            efforts=efforts,
            values={f"s{who + 1}": _list(row, f"row {who} of the priorities") for who, row in enumerate(priorities)},
            weights={f"s{who + 1}": weight for who, weight in enumerate(weights)},
            requires=requires,
            name=self.path.stem,
        )


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise NrpkitError(f"{what} is missing." if value is None else f"{what} must be a list, not {quoted(value)}.")
    return value
