import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Answer = TypeVar("Answer")


def in_background(work: Callable[[], Answer], *, daemon: bool = False) -> Future[Answer]:
    """Run something in a thread that can be left behind, since HiGHS does not always stop when told to."""
    future: Future[Answer] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="nrpkit-highs", daemon=daemon).start()
    return future
