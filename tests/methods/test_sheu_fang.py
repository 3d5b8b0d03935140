"""Sheu and Fang, on the algebraic paths behind the primal, dual and primal-dual methods."""

import numpy as np
import pytest

from inroad._core.search.estimate import Estimate
from inroad.methods import AlgebraicPath, Barrier, Dual
from inroad.methods.algebraic_path import PathRun
from tests.methods.support import advance, direction, iterate_of, moved, projected, solver_for, unit

PATHS = {
    "primal": lambda x, s, mu: mu / x - s,
    "dual": lambda x, s, mu: mu / s - x,
    "primal-dual": lambda x, s, mu: mu - x * s,
}


class Point:
    """A problem, with a point that is interior and feasible on both sides."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.A, self.y = rng.normal(size=(4, 9)), rng.normal(size=4)
        self.x, self.s = rng.uniform(0.5, 2, (2, 9))
        self.mu = 0.9 * self.x @ self.s / 9
        self.solver = solver_for(self.A, self.A @ self.x, self.y @ self.A + self.s)

    def iterate(self):
        return iterate_of(self.solver.form, self.x, self.y, self.s)

    def newton(self, path, derivatives=None):
        run = PathRun(AlgebraicPath(PATHS[path], derivatives, 0.9), self.solver.form, self.solver, self.iterate())
        advance(run, self.solver)
        return run.direction

    def common_form(self, D):
        """Δx and Δy of the primal-dual method (1.3), for any scaling in place of D² = XS⁻¹."""
        AD, v = self.A * D, (self.x * self.s - self.mu) / np.sqrt(self.mu)
        dy = np.linalg.solve(AD @ AD.T, AD @ v)
        return -D * (v - dy @ AD), dy


@pytest.fixture(params=range(5))
def point(request):
    return Point(request.param)


def test_theorem_1_the_primal_path_gives_the_barriers_direction(point):
    at = projected(point.solver, point.iterate())
    assert point.newton("primal").x == pytest.approx(point.x * direction(at, point.mu)[:-1] / point.mu)
    own = moved(at, next(Barrier(reduction=0.5).steps(at))) - 1
    assert unit(own) == pytest.approx(unit(direction(at, 0.5 * at.balance)))


def test_theorem_1_the_dual_path_gives_the_dual_barriers_direction(point):
    A, s, mu = point.A, point.s, point.mu
    dy = np.linalg.solve(A / s**2 @ A.T, A @ point.x / mu - A @ (1 / s))
    assert point.newton("dual").y == pytest.approx(dy)
    at = projected(point.solver, point.iterate(), dual=True)
    at.aim(1 / mu, 1)
    at.move()
    assert at.iterate.y - point.y == pytest.approx(dy)
    assert at.iterate.z - s == pytest.approx(-dy @ A)


def test_dual_affine_scaling_drops_the_last_term(point):
    at = projected(point.solver, point.iterate(), dual=True)
    at.aim(*next(Dual(direction="affine").steps(at)))
    at.move()
    A = point.A
    assert unit(at.iterate.y - point.y) == pytest.approx(unit(np.linalg.solve(A / point.s**2 @ A.T, A @ point.x)))


def test_theorem_1_the_third_path_gives_the_primal_dual_direction(point):
    A, x, s = point.A, point.x, point.s
    jacobian = np.block([[A, np.zeros((4, 13))], [np.zeros((9, 9)), A.T, np.eye(9)], [np.diag(s), 0 * A.T, np.diag(x)]])
    expected = np.linalg.solve(jacobian, np.r_[np.zeros(13), point.mu - x * s])
    for derivatives in (None, lambda x, s, mu: (-s, -x)):
        found = point.newton("primal-dual", derivatives)
        assert np.r_[found.x, found.y, found.z] == pytest.approx(expected)


def test_theorem_2_the_primal_method_carries_a_dual_direction(point):
    _, dy = point.common_form(point.x / np.sqrt(point.mu))
    at = projected(point.solver, point.iterate())
    Estimate(at).publish(point.mu)
    assert at.iterate.y - point.y == pytest.approx(dy)
    assert point.newton("primal").y == pytest.approx(dy)


def test_theorem_2_the_dual_method_carries_a_primal_direction(point):
    dx, _ = point.common_form(np.sqrt(point.mu) / point.s)
    at = projected(point.solver, point.iterate(), dual=True)
    Estimate(at).publish(point.mu)
    assert at.iterate.x == pytest.approx(np.maximum(point.x + dx, 0))
    assert point.newton("dual").x == pytest.approx(dx)
