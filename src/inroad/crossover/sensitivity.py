"""How far each cost and each right-hand side can move while the basis stays optimal."""

from dataclasses import dataclass

from inroad.arrays import Vector
from inroad.errors import InputError
from inroad.result import Result


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranging:
    """The interval of each cost and each right-hand side, moved alone, over which the basis stays optimal."""

    cost_lower: Vector
    cost_upper: Vector
    rhs: Vector
    """The limit of each row that is ranged: the one that the row sits on, or else the nearer one. Both limits of an
    equation move together. A row without limits has inf here, and the whole line as its range."""
    rhs_lower: Vector
    rhs_upper: Vector


def ranging(result: Result) -> Ranging:
    """The sensitivity ranges of a result that has a basis."""
    if result.basis is None:
        raise InputError("ranging needs an optimal basis, and this result has none; solve with crossover=True")
    raise NotImplementedError
