"""Work that cannot always be stopped, in a thread that the command does not wait for."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Answer = TypeVar("Answer")


def in_background(work: Callable[[], Answer], *, daemon: bool = False) -> Future[Answer]:
    future: Future[Answer] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # The command line leaves a thread of this name behind when it exits.
    threading.Thread(target=run, name="nrpkit-background", daemon=daemon).start()
    return future
