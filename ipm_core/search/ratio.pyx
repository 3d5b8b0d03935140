"""Ratio tests: how far a direction may be followed, and which dual estimates are feasible."""

from libc.math cimport INFINITY

cimport inroad._core.search.sweeps as sweeps


cdef int same_length(Py_ssize_t first, Py_ssize_t second) except -1:
    if first != second:
        raise ValueError(f"vectors of lengths {first} and {second} do not match")
    return 0


cdef double reach(const double* x, const double* dx, Py_ssize_t n) noexcept nogil:
    cdef double fastest = sweeps.fastest(x, dx, n)
    return 1.0 / fastest if fastest > 0.0 else INFINITY


def ratio_test(const double[::1] x, const double[::1] dx):
    """The largest t with x + t dx ≥ 0, for x > 0; infinite if nothing blocks."""
    cdef double t = INFINITY
    same_length(x.shape[0], dx.shape[0])
    if x.shape[0]:
        with nogil:
            t = reach(&x[0], &dx[0], x.shape[0])
    return t


def lower_bound_ratio(const double[::1] c_p, const double[::1] e_p):
    """The smallest ν with s(ν) = c_p + ν(e - e_p) ≥ 0, or None if there is no such ν, or no smallest."""
    cdef double[2] limits
    same_length(c_p.shape[0], e_p.shape[0])
    if not c_p.shape[0]:
        return None
    with nogil:
        sweeps.feasible(limits, &c_p[0], &e_p[0], c_p.shape[0])
    return limits[0] if -sweeps.UNLIMITED < limits[0] <= limits[1] else None
