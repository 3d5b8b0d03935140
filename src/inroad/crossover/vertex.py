"""The steps of crossover."""

from dataclasses import dataclass

from inroad.arrays import Vector
from inroad.clock import Clock
from inroad.crossover.basis import Basis
from inroad.problem import Answer, Problem


@dataclass(frozen=True, eq=False, slots=True)
class Vertex:
    """An optimal basic solution. Nonbasic values sit exactly on their bounds, and basic ones have no dual value."""

    x: Vector
    y: Vector
    z: Vector
    """The reduced costs c - A'y."""
    basis: Basis
    pivots: int


def find_vertex(problem: Problem, point: Answer, clock: Clock) -> Vertex | None:
    """An optimal vertex from a nearly optimal point; None if that fails or the clock says stop."""
    return None
