cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp


cdef struct Span:
    const char* start
    Py_ssize_t size

cdef struct Slot:
    uint64_t key  # a short name itself, or the hash of a long one
    int position  # counted from 1; 0 marks an empty slot
    bint hashed


@cython.final
cdef class Names:
    cdef Span* spans
    cdef Slot* slots
    cdef Py_ssize_t count, capacity, slot_count
    cdef uint64_t seed

    cdef int find(self, Span name) noexcept nogil
    cdef int add(self, Span name) except -1 nogil
    cdef list decoded(self, const char* encoding)
    cdef Slot* _slot(self, Span name, uint64_t key) noexcept nogil
    cdef int _rehash(self, Py_ssize_t slot_count) except -1 nogil


cdef void* grown(void* items, Py_ssize_t* capacity, size_t item_size) except NULL nogil


cdef inline bint is_blank(char c) noexcept nogil:
    return <unsigned char>c <= 32


cdef inline bint same(Span a, Span b) noexcept nogil:
    return a.size == b.size and memcmp(a.start, b.start, a.size) == 0


cdef inline bint among(Span word, const char* keywords) noexcept nogil:
    """Whether the word, in either case, is one of the lower-case keywords, which spaces separate."""
    cdef Py_ssize_t i
    cdef char c
    while True:
        i = 0
        while i < word.size and keywords[i] > 32:
            c = word.start[i]
            if (c | 32 if c'A' <= c <= c'Z' else c) != keywords[i]:
                break
            i += 1
        if i == word.size and keywords[i] <= 32:
            return True
        while keywords[i] > 32:
            i += 1
        if keywords[i] == 0:
            return False
        keywords += i + 1
