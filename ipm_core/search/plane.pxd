cdef class Plane:
    cdef readonly object c_p, e_p
    cdef readonly Py_ssize_t n, free
    cdef readonly double cc, ce, ee, N
    cdef double[::1] _c, _e, _p, _h
    cdef void _measure(self) noexcept nogil
    cdef void _aim(self, double alpha, double beta) noexcept nogil
    cdef void _derivatives(self, double* gradient, double* hessian) noexcept nogil
    cdef bint _is_line(self) noexcept nogil
