"""Check an answer on the user's own model."""

from typing import NamedTuple

from inroad._core.check import complete, violations
from inroad.arrays import Vector
from inroad.problem import Problem
from inroad.result import Residuals

FEASIBILITY = 1e-6
"""Each row and bound holds within this, relative to 1 + |its limit|; likewise each column of the dual."""


class Point(NamedTuple):
    """Primal values, row duals and reduced costs of a minimisation, with what the check found."""

    x: Vector
    y: Vector
    z: Vector
    objective: float
    residuals: Residuals

    def is_optimal(self, tolerance: float, feasibility: float = FEASIBILITY) -> bool:
        primal, dual, gap = self.residuals
        return primal <= feasibility and dual <= feasibility and gap <= tolerance


def check_point(problem: Problem, x: Vector, y: Vector, z: Vector | None = None) -> Point:
    """Without z, first move x into its bounds and work out the reduced costs."""
    if z is None:
        x, y, z = complete(problem, x, y)
    primal, dual, objective, dual_objective = violations(problem, x, y, z)
    return Point(x, y, z, objective, Residuals(primal, dual, abs(objective - dual_objective) / (1 + abs(objective))))
