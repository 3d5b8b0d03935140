cdef double reach(const double* x, const double* dx, Py_ssize_t n) noexcept nogil
cdef int same_length(Py_ssize_t first, Py_ssize_t second) except -1
