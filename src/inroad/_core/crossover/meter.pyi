from collections.abc import Callable

class Stopped(Exception): ...

class Meter:
    work: int
    def __init__(self, should_stop: Callable[[], object]) -> None: ...
