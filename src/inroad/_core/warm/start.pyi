from collections.abc import Iterator

from inroad._core.form import Iterate
from inroad._core.newton import NewtonSolver
from inroad._core.warm.waypoint import Waypoint

def warm_start(solver: NewtonSolver, path: Iterator[Waypoint], factored: NewtonSolver | None = None) -> Iterate | None:
    """A start for `solver.form` from a path of rising μ, or None if the change is too great for one.

    `factored` saves a factorization: it belongs to a form with the same matrix, and was last factored at the path's
    first point.
    """
