"""A problem in the variables that the tableau works with."""

import numpy as np

from inroad._core.crossover.matrix import Matrix
from inroad.arrays import Vector
from inroad.problem import Problem


class ScaledProblem:
    """Minimise cost'v subject to Mv = 0 and lower ≤ v ≤ upper, where `scale * v` is x followed by Ax.

    The user's reduced costs followed by the row duals are z / `scale`. The factors are powers of two, so going to and
    fro changes no digit.
    """

    def __init__(self, problem: Problem) -> None:
        self.rows, self.columns = problem.shape
        self.matrix = Matrix(problem.indptr, problem.indices, problem.data, self.rows)
        self.scale = self.matrix.scale
        self.cost = self.duals(problem.c, np.zeros(self.rows))
        self.lower = self.primals(problem.lower, problem.row_lower)
        self.upper = self.primals(problem.upper, problem.row_upper)

    def primals(self, of_columns: Vector, of_rows: Vector) -> Vector:
        return np.concatenate((of_columns, of_rows)) / self.scale

    def duals(self, of_columns: Vector, of_rows: Vector) -> Vector:
        return np.concatenate((of_columns, of_rows)) * self.scale
