"""A hash table of names that stay where they are in the file's text."""

cimport cython
from cpython.unicode cimport PyUnicode_Decode
from libc.limits cimport INT_MAX
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy


cdef enum:
    FIRST_CAPACITY = 64  # a power of two
    WORD = 8
    STRIDE = 11  # between probes: odd, and longer than a run of ten numbered names


@cython.final
cdef class Names:
    """Names in order of arrival. Open addressing, at most half full; a name of up to 8 bytes is its own key."""

    def __cinit__(self):
        self.seed = <uint64_t><Py_ssize_t>hash(b"names")  # differs between processes, so no file is always slow
        self._rehash(FIRST_CAPACITY)

    def __dealloc__(self):
        free(self.spans)
        free(self.slots)

    cdef int find(self, Span name) noexcept nogil:
        """The name's position, or -1."""
        return self._slot(name, key_of(name, self.seed)).position - 1

    cdef int add(self, Span name) except -1 nogil:
        """The name's position, which is the next one if the name is new. An empty name is always new."""
        if self.count == self.capacity:
            self.spans = <Span*>grown(self.spans, &self.capacity, sizeof(Span))
            self._rehash(2 * self.capacity)
        cdef uint64_t key = key_of(name, self.seed)
        cdef Slot* slot = self._slot(name, key)
        if slot.position:
            return slot.position - 1
        self.spans[self.count] = name
        self.count += 1
        if name.size:
            slot[0] = Slot(key, self.count, name.size > WORD)
        return self.count - 1

    cdef list decoded(self, const char* encoding):
        cdef Py_ssize_t i
        return [PyUnicode_Decode(self.spans[i].start, self.spans[i].size, encoding, NULL) for i in range(self.count)]

    cdef Slot* _slot(self, Span name, uint64_t key) noexcept nogil:
        cdef size_t at = home_of(key, self.seed)
        cdef bint hashed = name.size > WORD
        cdef Slot* slot
        while True:
            slot = &self.slots[at & (self.slot_count - 1)]
            if slot.position == 0:
                return slot
            if slot.key == key and slot.hashed == hashed and (not hashed or same(self.spans[slot.position - 1], name)):
                return slot
            at += STRIDE

    cdef int _rehash(self, Py_ssize_t slot_count) except -1 nogil:
        cdef Slot* slots = <Slot*>calloc(slot_count, sizeof(Slot))
        cdef Py_ssize_t i
        cdef size_t at
        if slots == NULL:
            with gil:
                raise MemoryError
        for i in range(self.slot_count):
            if self.slots[i].position:
                at = home_of(self.slots[i].key, self.seed)
                while slots[at & (slot_count - 1)].position:
                    at += STRIDE
                slots[at & (slot_count - 1)] = self.slots[i]
        free(self.slots)
        self.slots = slots
        self.slot_count = slot_count
        return 0


cdef void* grown(void* items, Py_ssize_t* capacity, size_t item_size) except NULL nogil:
    """The array at twice its capacity. On failure it stays as it was."""
    cdef Py_ssize_t wanted = max(2 * capacity[0], FIRST_CAPACITY)
    cdef void* moved = realloc(items, wanted * item_size) if wanted <= INT_MAX else NULL
    if moved == NULL:
        with gil:
            raise MemoryError
    capacity[0] = wanted
    return moved


cdef inline uint64_t mix(uint64_t word) noexcept nogil:
    word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 29)) * 0x9E3779B97F4A7C15ULL
    return word ^ (word >> 32)


cdef inline size_t home_of(uint64_t key, uint64_t seed) noexcept nogil:
    """Names that differ in their last byte alone are neighbours, which spares a large table most cache misses."""
    return mix(key >> 8 ^ seed) + (key & 255)


cdef inline uint64_t key_of(Span name, uint64_t seed) noexcept nogil:
    """Its lowest byte is the name's last."""
    cdef uint64_t key = 0, word = 0
    cdef Py_ssize_t i = 0
    if name.size <= WORD:
        for i in range(name.size):
            key = key << 8 | <unsigned char>name.start[i]
        return key
    key = seed + name.size
    while i < name.size - 1:
        memcpy(&word, name.start + min(i, name.size - 1 - WORD), WORD)
        key = mix(key ^ word)
        i += WORD
    return key << 8 | <unsigned char>name.start[name.size - 1]
