# A row is redundant if it holds within the bounds that single other rows imply.
#
# The implied bounds are never written into the problem, where they would only make it degenerate. A row that goes
# takes the bounds that it implied with it, so no two rows can vouch for each other.

cdef struct Bound:
    double own
    double implied
    int source  # the row that implied it, or -1

cdef struct Bounds:
    Bound lower
    Bound upper


cdef inline Bounds unimplied(Interval own) noexcept nogil:
    return Bounds(Bound(own.lower, own.lower, -1), Bound(own.upper, own.upper, -1))


cdef inline void imply_bounds(const Line* row, int k, double sign, double limit, Bounds* bounds) noexcept nogil:
    """Note the bounds that follow from sign·(row k) ≤ sign·limit."""
    cdef Sum least = Sum(0, 0, 0)
    cdef Entry entry
    cdef double value, own, implied
    cdef Bounds* both
    cdef Bound* other
    for entry in row.entries[:row.size]:
        value, both = sign * entry.value, &bounds[entry.index]
        add_term(&least, value * (both.lower.own if value > 0 else both.upper.own), 1)
        if least.infinite > 1:
            return
    if least.size + fabs(limit) >= LARGE:
        return
    for entry in row.entries[:row.size]:
        value, both = sign * entry.value, &bounds[entry.index]
        own, other = (both.lower.own, &both.upper) if value > 0 else (both.upper.own, &both.lower)
        if least.infinite and finite(own):
            continue
        implied = (sign * limit - least.finite) / value + (0 if least.infinite else own)
        if value * (other.implied - implied) > 0 and SUM_ERROR * least.size <= ROUNDING_CAP * fabs(value):
            other.implied, other.source = implied, k


cdef inline bint stays_within(const Line* rows, int k, double sign, double limit, const Bounds* bounds) noexcept nogil:
    """Whether sign·(row k) ≤ sign·limit follows from the bounds that the other rows still imply."""
    cdef double most = 0, size = rows[k].folded, term
    cdef const Bound* bound
    cdef Entry entry
    if sign * limit == INFINITY:
        return True
    for entry in rows[k].entries[:rows[k].size]:
        bound = &bounds[entry.index].upper if sign * entry.value > 0 else &bounds[entry.index].lower
        if bound.source >= 0 and bound.source != k and rows[bound.source].alive:
            term = sign * entry.value * bound.implied
        else:
            term = sign * entry.value * bound.own
        if term == INFINITY:
            return False
        most += term
        size += fabs(term)
    return most <= sign * limit + rounding(size)


cdef int drop_implied_rows(Work* w) except -1 nogil:
    cdef Arena scratch = Arena(NULL, NULL, 0, 0)
    cdef Bounds* bounds = <Bounds*> allocate(&scratch, w.A.columns.count, sizeof(Bounds))
    cdef Line* row
    cdef int i, j
    for j in range(w.A.columns.count):
        bounds[j] = unimplied(w.counted[j])
    for i in range(w.A.rows.count):
        row = &w.rows[i]
        if row.alive:
            w.A.effort -= row.size
            if w.state[i].least.infinite <= 1 and finite(row.upper):
                imply_bounds(row, i, 1, row.upper, bounds)
            if w.state[i].most.infinite <= 1 and finite(row.lower):
                imply_bounds(row, i, -1, row.lower, bounds)
    for i in range(w.A.rows.count):
        row = &w.rows[i]
        if row.alive and row.lower != row.upper:
            if stays_within(w.rows, i, 1, row.upper, bounds) and stays_within(w.rows, i, -1, row.lower, bounds):
                drop_row(w, i)
    release(&scratch)
    return 0
