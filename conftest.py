import signal
import sys

import pytest


@pytest.fixture(autouse=True)
def fresh_highs_threads():
    """HiGHS keeps the thread count of its first run in a process, and fails any later run that asks for another."""
    if highspy := sys.modules.get("highspy"):
        highspy.Highs.resetGlobalScheduler(True)


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts its background jobs with Ctrl-C ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
