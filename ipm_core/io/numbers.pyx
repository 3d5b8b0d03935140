"""Decimal text to the nearest double, whatever the locale."""

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint64_t
from libc.stdio cimport snprintf
from libc.stdlib cimport strtod


cdef extern from *:
    """
    static const double EXACT_TENS[] = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

    /* (a << shift) / b, with the last bit set if there is a remainder. Cython would narrow the operands. */
    static inline uint64_t sticky_quotient(uint64_t a, int shift, uint64_t b) {
        unsigned __int128 scaled = (unsigned __int128)a << shift;
        return (uint64_t)(scaled / b) | (scaled % b != 0);
    }
    """
    const double* EXACT_TENS
    uint64_t sticky_quotient(uint64_t a, int shift, uint64_t b) nogil
    int leading_zeros "__builtin_clzll"(uint64_t) nogil

cdef enum:
    MAX_EXACT_TEN = 22  # 10^22 is a double
    MAX_WORD_FIVE = 27  # 5^27 < 2^63
    WORD_DIGITS = 19  # 10^19 < 2^64
    DECIDING_DIGITS = 800  # no tie between two doubles has more significant digits


cdef const char* scan_number(const char* text, bint fortran, double* value) noexcept nogil:
    """Read the unsigned number that starts `text` and return its end, which is `text` if there is none.

    The text must end in a character that is no part of a number. With `fortran`, D may stand for E.
    """
    cdef const char* at = text
    cdef const char* mark
    cdef uint64_t digits = 0
    cdef int64_t significant = 0, exponent = 0, stated = 0
    while is_digit(at[0]):
        digits = 10 * digits + (at[0] - c'0')
        significant += significant > 0 or digits > 0
        at += 1
    if at[0] == c'.' and (at > text or is_digit(at[1])):
        at += 1
        while is_digit(at[0]):
            digits = 10 * digits + (at[0] - c'0')
            significant += significant > 0 or digits > 0
            exponent -= 1
            at += 1
    if at == text:
        return text

    cdef const char* digits_end = at
    if at[0] | 32 == c'e' or (fortran and at[0] | 32 == c'd'):
        mark = at + 1 + (at[1] == c'+' or at[1] == c'-')
        if is_digit(mark[0]):
            while is_digit(mark[0]):
                if stated < 1_000_000_000_000LL:
                    stated = 10 * stated + (mark[0] - c'0')
                mark += 1
            exponent += -stated if at[1] == c'-' else stated
            at = mark

    if significant <= WORD_DIGITS and digits < <uint64_t>1 << 53 and -MAX_EXACT_TEN <= exponent <= MAX_EXACT_TEN:
        # Both operands are exact, so the one rounding is the right one.
        value[0] = digits / EXACT_TENS[-exponent] if exponent < 0 else digits * EXACT_TENS[exponent]
    elif 0 < significant <= WORD_DIGITS and -MAX_WORD_FIVE <= exponent <= 0:
        value[0] = divide_by_ten(digits, -exponent)
    else:
        value[0] = convert_long(text, digits_end, exponent)
    return at


cdef double divide_by_ten(uint64_t digits, int power) noexcept nogil:
    """digits / 10^power, from a quotient of at least 63 bits whose last bit remembers any remainder."""
    cdef uint64_t five = 1
    for _ in range(power):
        five *= 5
    cdef int shift = leading_zeros(digits) + 63 - leading_zeros(five)
    return ldexp(<double>sticky_quotient(digits, shift, five), -shift - power)


cdef double convert_long(const char* at, const char* end, int64_t exponent) noexcept nogil:
    """The digits times 10^exponent, by the C library. It is shown no decimal point, which depends on the locale."""
    cdef char plain[DECIDING_DIGITS + 32]
    cdef int size = 0
    cdef bint beyond = False
    while at < end:
        if at[0] == c'.' or (size == 0 and at[0] == c'0'):
            pass
        elif size < DECIDING_DIGITS:
            plain[size] = at[0]
            size += 1
        else:
            beyond |= at[0] != c'0'
            exponent += 1
        at += 1
    snprintf(plain + size, 32, "%de%lld", <int>beyond, <long long>(exponent - 1))
    return strtod(plain, NULL)
