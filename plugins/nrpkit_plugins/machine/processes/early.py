"""Components whose library takes longer to import than their work takes."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar, TypeVar

from nrpkit import NrpkitError
from nrpkit_plugins.machine.processes.helper_process import HelperProcess, may_start

Answer = TypeVar("Answer")


class Early:
    """Base of a component that, once `started`, imports its `libraries` in a helper process and does its work there."""

    libraries: ClassVar[tuple[str, ...]]
    _helper_process: HelperProcess | None = None

    @contextmanager
    def started(self) -> Iterator[None]:
        if may_start() and self.libraries[0] not in sys.modules:
            self._helper_process = HelperProcess(self.libraries)
        try:
            yield
        finally:
            if self._helper_process:
                self._helper_process.close()
            self._helper_process = None

    def _do(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        try:
            return self._helper_process.call(function, *arguments) if self._helper_process else function(*arguments)
        except ChildProcessError:
            raise NrpkitError(f"The process that runs {self.libraries[0]} was ended from outside.") from None
