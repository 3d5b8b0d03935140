cdef enum Shape:
    LINEAR
    LOGARITHM
    RECIPROCAL


cdef class Criterion:
    cdef Shape shape
    cdef double weight, room, sign
    cdef double slope(self, double change) noexcept nogil
    cdef double curvature(self, double change) noexcept nogil
    cdef double pole(self, double change, double rate) noexcept nogil


cdef double minimise_along(
    Criterion criterion, const double* p, const double* h, Py_ssize_t n, double change, double rate, double accuracy
) noexcept nogil
