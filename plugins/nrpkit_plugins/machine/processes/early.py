"""Components whose library takes longer to import than their work takes."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar, TypeVar

from nrpkit import NrpkitError
from nrpkit_plugins.machine.processes.aside import Aside, may_start

Answer = TypeVar("Answer")


class Early:
    """Once `started`, such a component imports its `libraries` on another core, and does its work there."""

    libraries: ClassVar[tuple[str, ...]]
    _aside: Aside | None = None

    @contextmanager
    def started(self) -> Iterator[None]:
        if may_start() and self.libraries[0] not in sys.modules:
            self._aside = Aside(self.libraries)
        try:
            yield
        finally:
            if self._aside:
                self._aside.close()
            self._aside = None

    def _do(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        try:
            return self._aside.call(function, *arguments) if self._aside else function(*arguments)
        except ChildProcessError:
            raise NrpkitError(f"The process that runs {self.libraries[0]} was ended from outside.") from None
