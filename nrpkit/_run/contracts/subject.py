"""The component under test, and how a broken promise is reported."""

import copy
from collections.abc import Mapping
from typing import Any

from nrpkit._components.presets import default_config, roles
from nrpkit._components.registry import name_of, registry


class Subject:
    """The component that is being checked.

    Attributes:
        component: Its entry in the registry.
        options: The config section that holds the parameters that it was given, if it was given any.
    """

    def __init__(self, kind: str, choice: object, parameters: Mapping[str, Any]) -> None:
        self._choice = choice
        self.name = name_of(choice)
        self.component = registry().get(kind, choice)
        self.options: dict[str, Any] = {self.component.config_section: parameters} if parameters else {}

    def choice(self) -> Any:
        """Return the name or the class, or a fresh copy of the object."""
        return copy.deepcopy(self._choice)

    def create(self) -> Any:
        """Build the component afresh."""
        kind = self.component.kind
        solver = self.choice() if kind == "solver" else roles()["prover"]["solver"]
        return default_config(solver, self.options).create(kind, self.choice())


def expect(condition: object, promise: str) -> None:
    """Raise AssertionError unless the condition holds. `promise` continues the words "it must"."""
    if not condition:
        raise AssertionError(f"it must {promise}")
