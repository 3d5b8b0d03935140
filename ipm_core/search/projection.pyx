"""The vector work of a one-sided method: scale, project, move."""

import numpy as np

from libc.math cimport fabs

from inroad._core.search.plane cimport Plane

cdef double FREE_UNIT = 100.0  # a free variable is scaled as if its bound were this many times its size away

cdef enum:  # the right-hand sides of the one solve
    COST
    CENTRE
    ROW
    RESIDUAL


cdef class Projection(Plane):
    """An interior point of one side of the LP, and the plane through it.

    The point u is x on the primal side and z on the dual side, followed by the slack of the bounding row
    Σ u + slack = M, which makes the feasible set compact. A step h moves it to u + unit·h, where unit = u unless a
    method chooses another norm. Steps that keep the equations form the null space of Ā·unit on the primal side, and the
    range of Ā'/unit on the dual side. c_p and e_p are the projections on it of the scaled cost and of e, and h_r is
    the shortest step that removes the residual of the equations. The bounding row never reaches the solver: it costs
    one more right-hand side.
    """

    cdef readonly object form, solver, iterate, point, unit, h_r, step, y_c, y_e
    cdef readonly bint dual
    cdef readonly double residual, shortfall, total
    cdef object weights, primal_rhs, dual_rhs, dx, dy
    cdef double[::1] _point, _unit, _h_r, _step, _normal, _weights, _y_c, _y_e
    cdef double[:, ::1] _primal_rhs, _dual_rhs, _dx, _dy
    cdef const double[::1] _b, _cost
    cdef Py_ssize_t size, row_end
    cdef double normal_square, dy_c, dy_e, dy_r

    def __init__(self, form, solver, iterate, double slack, bint dual=False):
        cdef Py_ssize_t size = form.variables, rows = form.constraints
        Plane.__init__(self, np.zeros(size + 1), np.zeros(size + 1), form.free)
        self.form, self.solver, self.iterate, self.dual = form, solver, iterate, dual
        self.size, self.row_end = size, size if dual else form.first_boxed  # boxes bound their own variables
        self._b, self._cost = form.b, form.c
        self._point = self.point = np.append(iterate.z if dual else iterate.x, slack)
        self._unit = self.unit = np.empty(size + 1)
        self._h_r = self.h_r = np.zeros(size + 1)
        self._step = self.step = np.zeros(size + 1)
        self._normal = np.zeros(size + 1)
        self._weights = self.weights = np.empty(size)
        self._y_c = self.y_c = np.array(iterate.y)
        self._y_e = self.y_e = np.zeros(rows)
        self._primal_rhs = self.primal_rhs = np.zeros((4, rows))
        self._dual_rhs = self.dual_rhs = np.zeros((4, size))
        self._dx = self.dx = np.zeros((4, size))
        self._dy = self.dy = np.zeros((4, rows))
        if dual:
            self.primal_rhs[COST] = form.b
        self.rescale()

    def rescale(self):
        """Set `unit` to the point, and `total` to the bounding row's Σ u."""
        cdef const double[::1] x = self.iterate.x
        cdef Py_ssize_t i, columns = self.form.columns
        cdef double total = 0.0, typical = 0.0, inverse = 0.0
        with nogil:
            self._unit[:] = self._point
            for i in range(self.free, self.row_end):
                total += self._point[i]
            if self.free:
                for i in range(self.free, columns):
                    typical += x[i]
                typical = max(typical / (columns - self.free + 1), 1e-3)
            if self.free and self.dual:
                for i in range(self.free, columns):
                    inverse += 1.0 / self._point[i]
                inverse = (inverse + 1.0 / self._point[self.size]) / (columns - self.free + 1)
            for i in range(self.free):
                self._unit[i] = FREE_UNIT * max(fabs(x[i]), typical)
                if self.dual:
                    self._unit[i] = typical / (inverse * self._unit[i])
        self.total = total

    def weigh(self):
        """The weights D² that belong to `unit`."""
        cdef const double* unit = &self._unit[0]
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.size):
                self._weights[i] = 1.0 / (unit[i] * unit[i]) if self.dual else unit[i] * unit[i]
        return self.weights

    def project(self, double negligible=0.0):
        """Find c_p, e_p and h_r by one solve. A relative `residual` up to `negligible` is left alone: h_r = 0."""
        if self.dual:
            self._pose_dual()
        else:
            self._pose_primal()
        cdef int k = 4 if self.residual > negligible else 3
        self.solver.solve(self.primal_rhs[:k], self.dual_rhs[:k], self.dx[:k], self.dy[:k])
        with nogil:
            if k == 3:
                self._dx[RESIDUAL, :] = 0.0
                self._dy[RESIDUAL, :] = 0.0
            self._border()
            self._measure()

    cdef _pose_primal(self):
        """Project the reduced cost of the last y_c rather than c: the two agree, and the first is small."""
        cdef double residual = 0.0
        cdef Py_ssize_t i
        self.form.multiply(self.iterate.x, self.primal_rhs[RESIDUAL])
        self.form.multiply_transposed(self.y_c, self.dual_rhs[COST])
        with nogil:
            for i in range(self._b.shape[0]):
                self._primal_rhs[RESIDUAL, i] = self._b[i] - self._primal_rhs[RESIDUAL, i]
                residual = max(residual, fabs(self._primal_rhs[RESIDUAL, i]) / (1.0 + fabs(self._b[i])))
            for i in range(self.size):
                self._dual_rhs[COST, i] = self._cost[i] - self._dual_rhs[COST, i]
            for i in range(self.free, self.size):
                self._dual_rhs[CENTRE, i] = 1.0 / self._unit[i]
            self._dual_rhs[ROW, self.free:self.row_end] = 1.0
        self.residual = residual

    cdef _pose_dual(self):
        cdef double residual = 0.0
        cdef Py_ssize_t i
        self.form.multiply_transposed(self.iterate.y, self.dual_rhs[RESIDUAL])
        with nogil:
            for i in range(self.size):
                self._dual_rhs[RESIDUAL, i] = self._cost[i] - self._dual_rhs[RESIDUAL, i] - self._point[i]
                residual = max(residual, fabs(self._dual_rhs[RESIDUAL, i]) / (1.0 + fabs(self._cost[i])))
            for i in range(self.free, self.size):
                self._dual_rhs[CENTRE, i] = self._unit[i]
                self._dual_rhs[ROW, i] = self._unit[i] * self._unit[i]
        self.residual = residual

    cdef void _border(self) noexcept nogil:
        """Scale the solutions, and take from each its part along the projected normal of the bounding row."""
        cdef double* c = &self._c[0]
        cdef double* e = &self._e[0]
        cdef double* h = &self._h_r[0]
        cdef double* a = &self._normal[0]
        cdef const double* unit = &self._unit[0]
        cdef double slack = unit[self.size], aa = slack * slack, ac = 0.0, ae = slack, ah = 0.0, factor, deepest = 0.0
        cdef Py_ssize_t i
        for i in range(self.size):
            factor = unit[i] if self.dual else -1.0 / unit[i]
            c[i], e[i] = factor * self._dx[COST, i], factor * self._dx[CENTRE, i]
            a[i], h[i] = factor * self._dx[ROW, i], -factor * self._dx[RESIDUAL, i]
        if self.dual:
            for i in range(self.free, self.size):
                e[i] += 1.0
                a[i] += unit[i]
        c[self.size], e[self.size], a[self.size], h[self.size] = 0.0, 1.0, slack, 0.0
        for i in range(self.free, self.row_end):
            aa += unit[i] * a[i]
            ac += unit[i] * c[i]
            ae += unit[i] * e[i]
            ah += unit[i] * h[i]
        self.normal_square = aa
        ac, ae, ah = ac / aa, ae / aa, ah / aa
        for i in range(self.size + 1):
            c[i] -= ac * a[i]
            e[i] -= ae * a[i]
            h[i] -= ah * a[i]
        for i in range(self.free, self.size + 1):
            deepest = max(deepest, -h[i] * unit[i] / self._point[i])
        self.shortfall = deepest
        for i in range(self._b.shape[0]):
            self._y_c[i] = (0.0 if self.dual else self._y_c[i]) + self._dy[COST, i] - ac * self._dy[ROW, i]
            self._y_e[i] = self._dy[CENTRE, i] - ae * self._dy[ROW, i]
            self._dy[RESIDUAL, i] += ah * self._dy[ROW, i]

    def project_another(self, double[::1] g):
        """Replace the scaled vector g by its projection: one more solve with the old factorization. Primal side."""
        cdef double along
        cdef Py_ssize_t i
        if self.dual or g.shape[0] != self.size + 1:
            raise ValueError("only a vector as long as a primal point can be projected")
        with nogil:
            for i in range(self.size):
                self._dual_rhs[COST, i] = g[i] / self._unit[i]
        self.solver.solve(self.primal_rhs[COST], self.dual_rhs[COST], self.dx[COST], self.dy[COST])
        with nogil:
            along = self._unit[self.size] * g[self.size]
            for i in range(self.size):
                g[i] = -self._dx[COST, i] / self._unit[i]
            for i in range(self.free, self.row_end):
                along += self._unit[i] * g[i]
            for i in range(self.size + 1):
                g[i] -= along / self.normal_square * self._normal[i]

    def appraise(self, double nu):
        """The other side's estimate s(ν) = (c_p + ν(e - e_p))/unit: its worst violation, and its products Σ u|s|.

        The bounding row's multiplier is no part of the real problem, so it is taken out first.
        """
        cdef double multiplier = self._multiplier(nu), worst = 0.0, products = 0.0, s
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.size):
                s = self._slack(i, nu, multiplier)
                products += fabs(s * self._point[i])
                if i < self.free:
                    s = 0.0 if self.dual else -fabs(s)
                worst = max(worst, -s if self.dual else -s / (1.0 + fabs(self._cost[i])))
        return worst, products

    def publish(self, double nu):
        """Make s(ν), clipped at 0, the other side of the iterate; and y(ν) = y_c - ν y_e, if that is the dual."""
        cdef double[::1] other = self.iterate.x if self.dual else self.iterate.z
        cdef double[::1] y = self.iterate.y
        cdef double multiplier = self._multiplier(nu)
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.free):
                other[i] = self._slack(i, nu, multiplier) if self.dual else 0.0
            for i in range(self.free, self.size):
                other[i] = max(self._slack(i, nu, multiplier), 0.0)
            if not self.dual:
                for i in range(y.shape[0]):
                    y[i] = self._y_c[i] - nu * self._y_e[i]

    cdef inline double _multiplier(self, double nu) noexcept nogil:
        return (self._c[self.size] + nu * (1.0 - self._e[self.size])) / self._unit[self.size]

    cdef inline double _slack(self, Py_ssize_t i, double nu, double multiplier) noexcept nogil:
        cdef double s = (self._c[i] + nu * ((i >= self.free) - self._e[i])) / self._unit[i]
        return s - multiplier if self.free <= i < self.row_end else s

    def aim(self, double alpha, double beta, double gamma=0.0):
        """Set `step` to -α c_p + β e_p + γ h_r. Return its least and its largest entry on the bounded variables."""
        cdef double* h = &self._step[0]
        cdef double least = 0.0, most = 0.0
        cdef Py_ssize_t i
        self.dy_c, self.dy_e, self.dy_r = alpha, -beta, gamma
        with nogil:
            for i in range(self.size + 1):
                h[i] = beta * self._e[i] - alpha * self._c[i] + gamma * self._h_r[i]
            for i in range(self.free, self.size + 1):
                least, most = min(least, h[i]), max(most, h[i])
        return least, most

    def repair_depth(self):
        """The largest fraction that h_r takes from a variable after `step`; below 1, the residual can be removed."""
        cdef double deepest = 0.0, left
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.free, self.size + 1):
                left = self._point[i] + self._unit[i] * self._step[i]
                if -self._h_r[i] * self._unit[i] > deepest * left:
                    deepest = -self._h_r[i] * self._unit[i] / left
        return deepest

    def move(self, double length=1.0, double repair=0.0):
        """u ← u + unit·(length·step + repair·h_r), in the iterate too. Return the change of the cost, but for h_r."""
        cdef double[::1] own = self.iterate.z if self.dual else self.iterate.x
        cdef double[::1] y = self.iterate.y
        cdef double change = 0.0
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.free if self.dual else 0, self.size + 1):
                self._point[i] += self._unit[i] * (length * self._step[i] + repair * self._h_r[i])
                change += self._c[i] * self._step[i]
            own[:] = self._point[:self.size]
            if self.dual:
                for i in range(y.shape[0]):
                    y[i] += length * (self.dy_c * self._y_c[i] + self.dy_e * self._y_e[i])
                    y[i] += (length * self.dy_r + repair) * self._dy[RESIDUAL, i]
        return length * change
