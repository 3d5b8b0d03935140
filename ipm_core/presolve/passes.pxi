# The order in which the rules are tried.

cdef int visit_row(Work* w, int i) except -1 nogil:
    cdef Line* row = &w.rows[i]
    cdef Entry entry
    if row.size == 1:
        remove_singleton_row(w, i)
        return 0
    check_activity(w, i)
    if row.alive and running(w) and row.size == 2 and row.lower == row.upper:
        remove_doubleton(w, i)
    if row.alive and worth_reading(row):
        w.A.effort -= row.size
        for entry in row.entries[:row.size]:
            w.columns[entry.index].unsettled = True
            if row.unsettled:
                touch(&w.A.columns, entry.index)
        row.changes = row.unsettled = 0
    return 0


cdef int visit_column(Work* w, int j) except -1 nogil:
    cdef Line* column = &w.columns[j]
    if column.lower == column.upper:
        fix_column(w, j, column.lower)
        return 0
    if not worth_reading(column):
        return 0
    column.changes = 0
    column.unsettled = True
    w.A.effort -= column.size
    if push_column(w, j, -1) or push_column(w, j, 1):
        return 0
    recount_column(w, j)
    if column.size == 1:
        try_substitution(w, j, 0)
    if column.size == 1 and column.alive:
        remove_slack(w, j)
    if column.size == 1 and column.alive:
        offer_dual_limits(w, j)
    return 0


cdef int settle(Work* w) except -1 nogil:
    """Apply the cheap rules to every line that has changed, until none does."""
    cdef int k
    while running(w) and (w.A.rows.waiting or w.A.columns.waiting):
        while running(w) and w.A.rows.waiting:
            k = dequeue(&w.A.rows)
            if w.rows[k].alive:
                visit_row(w, k)
        while running(w) and w.A.columns.waiting:
            k = dequeue(&w.A.columns)
            if w.columns[k].alive:
                visit_column(w, k)
    return 0


cdef void queue_long_lines(Side* side) noexcept nogil:
    """Queue the lines whose changes were too few for their length."""
    cdef int k
    for k in range(side.count):
        if side.lines[k].changes and side.lines[k].alive:
            side.lines[k].changes = side.lines[k].size
            touch(side, k)


cdef int substitute_columns(Work* w) except -1 nogil:
    cdef Line* column
    cdef int j
    for j in range(w.A.columns.count):
        column = &w.columns[j]
        if column.alive and column.unsettled and column.size <= MAX_SUBSTITUTED_COLUMN and running(w):
            column.unsettled = False
            try_substitution(w, j, MAX_FILL)
    return 0


cdef inline int64_t lines_alive(const Work* w) noexcept nogil:
    return <int64_t> w.A.rows.alive + w.A.columns.alive


cdef enum Pass:
    CHEAP
    SUBSTITUTION
    PARALLEL


cdef int run_pass(Work* w, Pass which) except -1 nogil:
    if which == SUBSTITUTION:
        substitute_columns(w)
    elif which == PARALLEL:
        merge_parallel(w, &w.A.rows, &w.A.columns, merge_rows)
        if running(w):
            merge_parallel(w, &w.A.columns, &w.A.rows, merge_columns)
    queue_long_lines(&w.A.rows)
    queue_long_lines(&w.A.columns)
    return settle(w)


cdef bint pays(Work* w, Pass which, object stop) except -1:
    """Run a pass, unless presolve is over or told to stop. True if it removed a fair share of the problem."""
    cdef int64_t before = lines_alive(w)
    if before == 0 or not running(w) or stop() is not None:
        return False
    with nogil:
        run_pass(w, which)
    return (before - lines_alive(w)) * STALL > before


cdef int run_passes(Work* w, object stop) except -1:
    cdef bint progress
    cdef int _
    pays(w, CHEAP, stop)
    pays(w, PARALLEL, stop)
    progress = False
    for _ in range(MAX_ROUNDS):
        if pays(w, SUBSTITUTION, stop):
            progress = True
        elif progress and pays(w, PARALLEL, stop):
            progress = False
        else:
            break
    return 0
