"""The steps of crossover."""

from dataclasses import dataclass

import numpy as np

from inroad._core.crossover.meter import Meter, Stopped
from inroad._core.crossover.pushes import push_duals, push_primals
from inroad._core.crossover.simplex import Simplex
from inroad._core.crossover.tableau import Tableau
from inroad.arrays import Indices, Mask, Vector
from inroad.clock import Clock
from inroad.crossover.basis import Basis, BasisStatus
from inroad.crossover.partition import guess_partition
from inroad.crossover.scaled import ScaledProblem
from inroad.problem import Answer, Problem

TOLERANCE = 1e-9
"""On each bound and each sign, both in the user's units and against the typical scaled value."""
STARTING_PIVOT = 1e-2
"""The least pivot of the starting basis. Columns that it turns away come in by pushes, on larger pivots."""
ROUNDS = 12
STEPS_PER_VARIABLE = 5
NOISE = 1e-5
"""In tolerances: a value this near its bound, or a reduced cost this near zero, is put there."""


@dataclass(frozen=True, eq=False, slots=True)
class Vertex:
    """An optimal basic solution. Nonbasic values sit exactly on their bounds, and basic ones have no dual value."""

    x: Vector
    y: Vector
    z: Vector
    """The reduced costs c - A'y."""
    basis: Basis
    pivots: int


@np.errstate(all="ignore")
def find_vertex(problem: Problem, point: Answer, clock: Clock) -> Vertex | None:
    """An optimal vertex from a nearly optimal point; None if that fails or the clock says stop.

    A violation that no pivot can lessen is left as it is, so the caller must check the vertex.
    """
    if not (np.isfinite(point.x).all() and np.isfinite(point.y).all()):
        return None
    try:
        crossover = Crossover(problem, point, Meter(clock.stop_reason))
        crossover.start()
        crossover.push_duals()
        crossover.push_primals()
        return crossover.vertex() if crossover.clean_up() else None
    except Stopped:
        return None


class Crossover:
    """A tableau, and the arrays that it changes in place."""

    def __init__(self, problem: Problem, point: Answer, meter: Meter) -> None:
        self.scaled = scaled = ScaledProblem(problem)
        self.x, self.z, primal_size, dual_size = guess_partition(
            scaled, scaled.values(point.x), scaled.reduced_costs(point.y)
        )
        self.primal_tolerance = TOLERANCE * np.minimum(1 / scaled.scale, primal_size)
        self.dual_tolerance = TOLERANCE * np.minimum(scaled.scale, dual_size)
        self.tableau = Tableau(
            scaled.matrix, scaled.cost, scaled.lower, scaled.upper,
            self.x, self.z, self.primal_tolerance, self.dual_tolerance, meter,
        )  # fmt: skip

    def start(self) -> None:
        """Choose a basis among the variables that are off their bounds."""
        self.tableau.choose_basis(self._inside()[::-1].copy(), STARTING_PIVOT)

    def push_duals(self) -> None:
        push_duals(self.tableau, _indices(self.tableau.basic() & (self.z != 0)))

    def push_primals(self) -> None:
        push_primals(self.tableau, self._inside())

    def clean_up(self) -> bool:
        """Pivot until the basic solution of the true problem is optimal. False if it does not get there."""
        simplex = Simplex(self.tableau)
        steps_left = STEPS_PER_VARIABLE * len(self.x) + 1000
        for _ in range(ROUNDS):
            self.tableau.recompute_primal()
            steps = simplex.run(True, steps_left)
            if not steps:
                self.tableau.recompute_dual()
                steps = simplex.run(False, steps_left)
            if not steps:
                return bool(np.isfinite(self.x).all() and np.isfinite(self.z).all())
            steps_left -= steps
            if not steps_left:
                break
        return False

    def vertex(self) -> Vertex:
        """The basic solution in the user's units."""
        scaled, x, z, n = self.scaled, self.x, self.z, self.scaled.columns
        status = np.full(len(x), BasisStatus.zero, np.int8)
        status[x == scaled.lower] = BasisStatus.lower
        status[(x == scaled.upper) & ((x > scaled.lower) | (z < 0))] = BasisStatus.upper
        status[self.tableau.basic()] = BasisStatus.basic
        for bound in scaled.lower, scaled.upper:
            x = np.where(np.abs(x - bound) <= NOISE * self.primal_tolerance, bound, x)
        z = np.where(np.abs(z) <= NOISE * self.dual_tolerance, 0.0, z) / scaled.scale
        x = x[:n] * scaled.scale[:n] + 0.0
        return Vertex(x, z[n:], z[:n], Basis(status[n:], status[:n]), self.tableau.pivots)

    def _inside(self) -> Indices:
        return _indices((self.scaled.lower < self.x) & (self.x < self.scaled.upper))


def _indices(mask: Mask) -> Indices:
    return mask.nonzero()[0].astype(np.int32)
