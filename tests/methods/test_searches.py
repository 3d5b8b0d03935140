"""The native ratio tests and searches, against general-purpose minimisers."""

import numpy as np
import pytest
from scipy.optimize import linprog, minimize, minimize_scalar

from inroad._core.search.line import Criterion, line_search
from inroad._core.search.plane import Plane
from inroad._core.search.ratio import lower_bound_ratio, ratio_test
from tests.methods.support import central_point, compact_problem, direction, moved, plane_at

N = 9
CRITERIA = {
    "barrier": (Criterion.barrier(0.3), lambda change: change / 0.3),
    "potential": (Criterion.potential(N + 3, 40.0), lambda change: (N + 3) * np.log(40 + change)),
    "renegar": (Criterion.renegar(N, 2.0), lambda change: -N * np.log(2 - change) if change < 2 else np.inf),
    "reciprocal": (Criterion.reciprocal(N, 2.0), lambda change: N / (2 - change) if change < 2 else np.inf),
}


def random_plane(seed):
    return plane_at(*compact_problem(seed, 4, N), np.ones(N))


def value(plane, g, step):
    p = moved(plane, step)
    return g(plane.c_p @ (p - 1)) - np.log(p).sum() if p.min() > 0 else np.inf


@pytest.mark.parametrize("n", [1, 2, 7, 33])
def test_the_ratio_test_finds_the_blocking_entry_wherever_it_is(n):
    for place in range(n):
        x, dx = np.full(n, 2.0), np.resize([-1.0, 5.0], n)
        dx[place] = -8
        assert ratio_test(x, dx) == 0.25
    assert ratio_test(np.ones(n), np.zeros(n)) == np.inf


@pytest.mark.parametrize(
    ("c_p", "e_p", "nu"),
    [
        ([-1, 1], [0.5, 0], 2),
        ([-1, 3], [0.5, 2], 2),
        ([-1, 1], [0.5, 2], None),  # Gonzaga's (33) would overlook the second entry
        ([-1, -1e-9], [0.5, 1], None),
        ([-1, 0], [0.5, 1], 2),
        ([1, 1], [2, 2], None),
        ([], [], None),
    ],
)
def test_the_lower_bound_ratio_heeds_every_entry(c_p, e_p, nu):
    assert lower_bound_ratio(np.array(c_p, float), np.array(e_p, float)) == nu


@pytest.mark.parametrize("name", CRITERIA)
def test_a_line_search_finds_the_minimum(name):
    criterion, g = CRITERIA[name]
    for plane in map(random_plane, range(10)):
        t = criterion.epsilon()
        farthest = ratio_test(np.ones(N), direction(plane, t))
        with np.errstate(invalid="ignore"):
            best = minimize_scalar(lambda a: min(value(plane, g, (a, a * t)), 1e6 * (1 + a)), bounds=(0, farthest))  # noqa: B023
        assert value(plane, g, plane.search_line(criterion, t)) == pytest.approx(best.fun, abs=1e-5)


@pytest.mark.parametrize("bfgs", [False, True])
@pytest.mark.parametrize("name", CRITERIA)
def test_a_plane_search_finds_the_minimum(name, bfgs):
    criterion, g = CRITERIA[name]
    for plane in map(random_plane, range(10)):
        best = minimize(lambda step: value(plane, g, step), (0, 0), method="Nelder-Mead", tol=1e-8)  # noqa: B023
        assert value(plane, g, plane.search_plane(criterion, bfgs, 1e-5)) == pytest.approx(best.fun, abs=1e-7)
        assert value(plane, g, plane.search_plane(criterion, bfgs)) == pytest.approx(best.fun, abs=0.05)


def test_on_the_central_path_the_plane_is_a_line():
    A, c = compact_problem(0)
    plane, barrier = plane_at(A, c, central_point(A, c, 1.0)), Criterion.barrier(0.1)
    assert plane.c_p == pytest.approx(plane.e_p, abs=1e-9)
    assert moved(plane, plane.search_plane(barrier)) == pytest.approx(moved(plane, plane.search_line(barrier, 0.1)))
    assert plane.cheapest_vertex() == plane.to_boundary(0.0)


def test_the_cheapest_vertex_solves_its_linear_program():
    rng, unbounded = np.random.default_rng(0), 0
    for n in rng.integers(2, 40, 150).tolist() + [3] * 50:
        plane = Plane(*rng.normal(size=(2, n)))
        best = linprog([-plane.cc, plane.ce], np.c_[plane.c_p, -plane.e_p], np.ones(n), bounds=(None, None))
        step = plane.cheapest_vertex()
        if not best.success:
            unbounded += 1
            assert step[0] == np.inf
        else:
            assert plane.cost_change(*step) == pytest.approx(best.fun)
            assert plane.depth(*step) == pytest.approx(1)
    assert 0 < unbounded < 100


def test_free_variables_block_nothing():
    plane = Plane([100.0, 2.0, -1.0], [3.0, 1.0, 0.5], free=1)
    assert (plane.n, plane.cc, plane.N) == (2, 10005, 9.25)
    assert plane.to_boundary(0.0) == (0.5, 0.0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ratio_test(np.ones(2), np.ones(3)), "do not match"),
        (lambda: lower_bound_ratio(np.ones(2), np.ones(3)), "do not match"),
        (lambda: line_search(Criterion.barrier(1), np.ones(2), np.ones(3), 0), "do not match"),
        (lambda: Plane(np.ones(2), np.ones(3)), "do not match"),
        (lambda: Plane(np.ones(2), np.ones(2), 2), "bounded variable"),
        (lambda: Criterion.potential(3, 0), "positive"),
    ],
)
def test_what_does_not_fit_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
