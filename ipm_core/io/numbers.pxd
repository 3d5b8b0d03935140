cdef const char* scan_number(const char* text, bint fortran, double* value) noexcept nogil


cdef inline bint is_digit(char c) noexcept nogil:
    return c'0' <= c <= c'9'
