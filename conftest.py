import sys

import pytest


@pytest.fixture(autouse=True)
def fresh_highs_threads():
    """HiGHS keeps the thread count of its first run in a process, and fails any later run that asks for another."""
    if highspy := sys.modules.get("highspy"):
        highspy.Highs.resetGlobalScheduler(True)
