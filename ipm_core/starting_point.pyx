"""Mehrotra's starting point."""

from libc.math cimport fabs, sqrt

from inroad._core.form cimport Form, Iterate
from inroad._core.memory cimport Arena
from inroad._core.newton cimport NewtonSolver, Request


def mehrotra_start(NewtonSolver solver not None, Iterate point not None, tuning):
    """The least-norm x and the least-squares y, with x and z then shifted inside until their products are alike."""
    cdef Form form = solver.form
    cdef double[10] T = tuning
    cdef Arena scratch = Arena()
    cdef double* zeros = scratch.doubles(max(form.variables, form.constraints))
    cdef double* x = point.primal
    cdef double* z = point.slack
    cdef double x_shift = 0, z_shift = 0, x_sum = 0, z_sum = 0, product = 0
    cdef int j, free = form.free, count = form.variables - form.free
    if point.variables != form.variables or point.constraints != form.constraints:
        raise ValueError("the iterate belongs to another form")
    with nogil:
        for j in range(form.variables):
            solver.weights[j] = T[2] if j < free else 1
        # A small weight on w keeps a wide box from pulling its variable to the middle.
        for j in range(form.columns, form.variables):
            solver.weights[j] = 1e30 if T[3] else 1
        solver.refactor()
        solver.apply(Request(form.rhs, zeros, NULL, x, point.dual))
        solver.apply(Request(zeros, form.costs, NULL, z, point.dual))
        for j in range(form.variables):
            z[j] = -z[j] / solver.weights[j] if j >= free else 0
        if T[3]:
            for j in range(form.first_boxed, form.columns):
                z[j] *= 0.5
                z[j + form.boxed] = -z[j]
        for j in range(free, form.variables):
            x_shift, z_shift = max(x_shift, -T[0] * x[j]), max(z_shift, -T[1] * z[j])
        # Where b = 0, or c is a combination of the rows, the least squares say nothing about the scale.
        for j in range(form.columns):
            x_sum += x[j] * x[j]
            z_sum += form.costs[j] * form.costs[j]
        x_sum, z_sum = sqrt(x_sum / max(1, form.columns)), sqrt(z_sum / max(1, form.columns))
        x_shift = max(x_shift, T[4] * form.b_size + T[6] * x_sum) or 1
        z_shift = max(z_shift, T[5] * form.c_size + T[7] * z_sum) or 1
        x_sum = z_sum = 0
        for j in range(free, form.variables):
            x[j] += x_shift
            z[j] += z_shift
            x_sum += x[j]
            z_sum += z[j]
            product += x[j] * z[j]
        for j in range(free, form.variables):
            x[j] += T[8] * product / z_sum
            z[j] += T[9] * product / x_sum
        for j in range(form.boxed):
            point.dual[form.rows + j] = -z[form.columns + j]
