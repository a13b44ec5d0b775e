"""Taking over Ctrl-C and SIGTERM for a while."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def handling(signals: Sequence[int], handler: Callable[[], None]) -> Iterator[None]:
    """Call `handler` on these signals for the length of the block. Only the main thread can."""
    if threading.current_thread() is not threading.main_thread():
        signals = ()
    previous = {number: signal.signal(number, lambda *_: handler()) for number in signals}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Let a short block finish, and raise KeyboardInterrupt after it if a signal came meanwhile."""
    signalled = threading.Event()
    with handling(STOP_SIGNALS, signalled.set):
        yield
    if signalled.is_set():
        raise KeyboardInterrupt


def interrupt_main_thread() -> None:
    """Do what Ctrl-C does, from any thread."""
    # Only a signal sent to that very thread wakes it from a blocking call.
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
