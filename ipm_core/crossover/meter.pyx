"""Counts the work of crossover, and between batches of it asks whether to go on."""

cimport cython

cdef enum:
    BATCH = 5000000  # matrix entries touched: some ten milliseconds


class Stopped(Exception):
    """The answer was to stop. Whatever was under way is left unusable."""


@cython.final
cdef class Meter:
    def __init__(self, should_stop):
        self.should_stop = should_stop

    cdef int ask(self) except -1 with gil:
        self.next_question = self.work + BATCH
        if self.should_stop():
            raise Stopped
        return 0
