"""The native projections, with boxes, free variables and the bounding row, against dense algebra."""

import numpy as np
import pytest
from scipy.linalg import null_space

from inroad._core.search.estimate import Estimate
from tests.methods.support import iterate_of, project, projected, solver_for

M, N, FREE, BOXED = 4, 10, 2, 3
NEAR, FAR = 0.5, 1e5


@pytest.fixture
def problem():
    """The solver, Ā, and a positive iterate that satisfies no equation."""
    rng = np.random.default_rng(1)
    A = rng.normal(size=(M, N))
    solver = solver_for(A, rng.normal(size=M), rng.normal(size=N), rng.uniform(2, 3, BOXED), FREE)
    whole = np.block([[A, np.zeros((M, BOXED))], [np.eye(BOXED, N, N - BOXED), np.eye(BOXED)]])
    x, z = rng.uniform(0.5, 2, (2, N + BOXED))
    z[:FREE] = 0
    return solver, whole, iterate_of(solver.form, x, rng.normal(size=M + BOXED), z)


def bounding_row(end):
    return np.r_[np.zeros(FREE), np.ones(end - FREE), np.zeros(N + BOXED - end), 1]


E = bounding_row(N + BOXED)


@pytest.mark.parametrize("accuracy", [1e-12, np.inf])
@pytest.mark.parametrize("room", [NEAR, FAR])
def test_the_primal_side(problem, room, accuracy):
    solver, whole, iterate = problem
    form, at = solver.form, projected(solver, iterate, room, accuracy=accuracy)
    scaled = np.vstack([np.c_[whole, np.zeros(M + BOXED)], bounding_row(N - BOXED)]) * at.unit
    assert at.bordered == (room == NEAR)
    assert at.c_p == pytest.approx(project(scaled, np.r_[form.c, 0] * at.unit), abs=1e-7)
    assert at.e_p == pytest.approx(project(scaled, E), abs=1e-7)
    assert at.h_r == pytest.approx(np.linalg.pinv(scaled) @ np.r_[form.b - whole @ iterate.x, 0], abs=1e-7)
    other = np.linspace(1, 2, len(E))
    expected = project(scaled, other)
    at.project_another(other)
    assert other == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("room", [NEAR, FAR])
def test_the_dual_side(problem, room):
    solver, whole, iterate = problem
    at = projected(solver, iterate, room, dual=True)
    steps = np.vstack([whole.T, -E[:-1] @ whole.T]) / at.unit[:, None]
    normals = null_space(steps.T).T
    assert at.e_p == pytest.approx(project(normals, E), abs=1e-7)
    assert steps.T @ at.c_p == pytest.approx(solver.form.b, abs=1e-7)
    assert normals @ at.c_p == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize("room", [NEAR, FAR])
def test_a_move_removes_the_residual_and_keeps_the_bounding_row(problem, room, dual):
    solver, whole, iterate = problem
    form, at = solver.form, projected(solver, iterate, room, dual)
    row = E if dual else bounding_row(N - BOXED)
    limit = row @ at.point
    at.aim(0.01, 0.02)
    at.move(0.5, 1.0)
    assert row @ at.point == pytest.approx(limit, rel=1e-12)
    residual = (form.c - iterate.y @ whole - iterate.z)[FREE:] if dual else form.b - whole @ iterate.x
    assert residual == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("room", [NEAR, FAR])
def test_the_estimate_leaves_the_bounding_row_out(problem, room):
    solver, whole, iterate = problem
    estimate = Estimate(projected(solver, iterate, room))
    violation, products = estimate.appraise(0.7)
    estimate.publish(0.7)
    c = solver.form.c
    s = c - iterate.y @ whole
    assert iterate.z == pytest.approx(np.maximum(s, 0) * E[:-1], abs=1e-9)
    assert violation == pytest.approx((np.abs(s - iterate.z) / (1 + np.abs(c))).max())
    assert products == pytest.approx(np.abs(s) @ iterate.x)
