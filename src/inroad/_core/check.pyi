from inroad.arrays import Vector
from inroad.problem import Problem

def survey(problem: Problem, far: float) -> tuple[bool, bool]:
    """Whether some lower limit exceeds its upper, and whether a finite limit lies `far` or more on its loose side."""

def complete(problem: Problem, given_x: Vector, given_y: Vector) -> tuple[Vector, Vector, Vector]:
    """x moved into its bounds, y, and z = c - A'y. A dual that picks a missing limit is dropped, as is noise on a far
    bound; what is dropped shows in the dual violation."""

def violations(
    problem: Problem, given_x: Vector, given_y: Vector, given_z: Vector
) -> tuple[float, float, float, float]:
    """The largest relative primal and dual violations, beyond rounding, and the primal and dual objectives."""
