# The bounds that a single row implies for a column, given the bounds of its other columns.
#
# They are never written into the problem, where they would only make it degenerate.

cdef struct Bound:
    double value
    int source  # the row that implies it, or -1


cdef inline double rest_of(const Sum* total, double own, double missing, double scale) noexcept nogil:
    """A running sum without its term `own`, whose coefficient has size `scale`; `missing` if it is not known well."""
    if total.infinite > (not finite(own)) or SUM_ERROR * total.size > ROUNDING_CAP * scale:
        return missing
    return total.finite - own if finite(own) else total.finite


cdef inline Bound implied_bound(Work* w, int j, double side) noexcept nogil:
    """The tightest upper (side 1) or lower (side -1) bound that a row implies for column j."""
    cdef Bound best = Bound(side * INFINITY, -1)
    cdef double opposite = w.counted[j].lower if side > 0 else w.counted[j].upper, own, value
    cdef const RowState* state
    cdef Entry entry
    w.A.effort -= w.columns[j].size
    for entry in w.columns[j].entries[:w.columns[j].size]:
        state, own = &w.state[entry.index], entry.value * opposite
        if side * entry.value > 0:
            value = w.rows[entry.index].upper - rest_of(&state.least, own, -INFINITY, fabs(entry.value))
        else:
            value = w.rows[entry.index].lower - rest_of(&state.most, own, INFINITY, fabs(entry.value))
        if finite(value) and side * (value / entry.value) < side * best.value:
            best = Bound(value / entry.value, entry.index)
    return best
