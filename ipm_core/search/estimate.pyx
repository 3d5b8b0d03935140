"""What a one-sided method knows of the other side of the LP."""

import numpy as np

from libc.math cimport NAN, fabs

cimport inroad._core.search.sweeps as sweeps
from inroad._core.search.projection cimport Projection


cdef class Estimate:
    """s(ν) = (c_p + ν(e - e_p))/unit satisfies the other side's equations for every ν, with y(ν) = y_c - ν y_e.

    It is the dual slack z for a primal method, and x for a dual one. The bounding row is no part of the real problem,
    so its multiplier is taken out: an active row shows as a violation, and is never believed.
    """

    cdef Projection at
    cdef double[::1] slacks, tolerances
    cdef double* published
    cdef double filled

    def __init__(self, Projection at not None):
        self.at, self.slacks = at, np.zeros(at.size + 1)
        self.tolerances = np.ones(at.size + 1) if at.dual else np.append(1.0 / (1.0 + np.abs(at.form.c)), 0.0)
        self.filled = NAN
        self.published = at.iterate.primal if at.dual else at.iterate.slack

    cdef void _fill(self, double nu) noexcept nogil:
        cdef Py_ssize_t i, free = self.at.free, end = self.at.row_end, size = self.at.size
        cdef const double* c = &self.at._c[0]
        cdef const double* e = &self.at._e[0]
        cdef const double* inverse = &self.at._inverse[0]
        cdef double* s = &self.slacks[0]
        if nu == self.filled:
            return
        self.filled = nu
        cdef double multiplier = (c[size] + nu * (1.0 - e[size]) if self.at.bordered else nu) * inverse[size]
        for i in range(free):
            s[i] = (c[i] - nu * e[i]) * inverse[i]
        sweeps.estimate(s + free, c + free, e + free, inverse + free, nu, multiplier, end - free)
        sweeps.estimate(s + end, c + end, e + end, inverse + end, nu, 0.0, size - end)

    def appraise(self, double nu):
        """The worst relative violation of s(ν), and its products Σ |u s|."""
        cdef Py_ssize_t i, free = self.at.free
        cdef double[2] found
        with nogil:
            self.filled = NAN
            self._fill(nu)
            sweeps.appraise(found, &self.slacks[free], &self.tolerances[free], &self.at._point[free], self.at.n - 1)
            for i in range(0 if self.at.dual else free):
                found[0] = max(found[0], fabs(self.slacks[i]) * self.tolerances[i])
                found[1] += fabs(self.slacks[i] * self.at._point[i])
        return found[0], found[1]

    def publish(self, double nu):
        """Make s(ν), clipped at 0, the other side of the iterate; and y(ν), if that is the dual."""
        cdef const double* s = &self.slacks[0]
        cdef double* other = self.published
        cdef Py_ssize_t i, free = self.at.free, size = self.at.size
        with nogil:
            self._fill(nu)
            for i in range(free):
                other[i] = s[i] if self.at.dual else 0.0
            for i in range(free, size):
                other[i] = max(s[i], 0.0)
            if not self.at.dual:
                sweeps.combine(self.at.iterate.dual, 1.0, self.at.y_c, -nu, self.at.y_e, self.at.form.constraints)
            self.filled = NAN
