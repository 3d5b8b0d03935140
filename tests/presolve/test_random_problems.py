from collections import Counter

from inroad.problem import Kind
from tests.presolve.checks import random_problem, reduce, solve_through


def test_answers_survive_postsolve():
    seen = Counter()
    for seed in range(1500):
        problem = random_problem(seed)
        stage = reduce(problem)
        seen[solve_through(problem, stage).kind, stage.proof is not None] += 1
    assert min(seen[Kind.POINT, False], seen[Kind.FARKAS, True], seen[Kind.DIRECTION, True]) > 50
