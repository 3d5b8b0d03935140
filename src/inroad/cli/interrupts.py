"""Ctrl-C as a request to stop with the best point so far."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

ECHO_SECONDS = 0.5
"""A signal this soon after the first is the same one, passed on by a wrapper such as `timeout`."""


@contextmanager
def on_interrupt(*stops: Callable[[], None]) -> Iterator[None]:
    """Inside, the first Ctrl-C calls each of `stops`, and a second raises KeyboardInterrupt."""
    first: float | None = None

    def handle(*_: object) -> None:
        nonlocal first
        if first is None:
            first = monotonic()
            for stop in stops:
                stop()
        elif monotonic() - first > ECHO_SECONDS:
            raise KeyboardInterrupt

    previous = signal.getsignal(signal.SIGINT)
    if previous is not signal.SIG_IGN:  # as in a shell script's background job
        signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
