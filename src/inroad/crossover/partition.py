"""The guess at the optimal partition: which variables sit on a bound, and which have no reduced cost."""

from typing import NamedTuple

import numpy as np

from inroad.arrays import Mask, Vector
from inroad.crossover.scaled import ScaledProblem

_SAMPLE = 4000
_ROUNDS = 3


class Partition(NamedTuple):
    """Values within their bounds, and reduced costs of the right sign that are zero unless the value is on a bound."""

    x: Vector
    z: Vector
    primal_size: float
    """A typical distance from the nearest bound, among the values that have one."""
    dual_size: float
    """A typical nonzero reduced cost."""


def guess_partition(scaled: ScaledProblem, x: Vector, z: Vector) -> Partition:
    """Of each z and the distance to the bound that it belongs to, drop whichever is smaller against its kind."""
    x = np.minimum(np.maximum(x, scaled.lower), scaled.upper)
    bound = np.where(z > 0, scaled.lower, scaled.upper)
    distance, force = np.abs(x - bound), np.abs(z)
    movable = np.flatnonzero(scaled.lower < scaled.upper)
    sample = movable[:: len(movable) // _SAMPLE + 1]
    room = np.minimum(x[sample] - scaled.lower[sample], scaled.upper[sample] - x[sample])
    primal_size, dual_size = _typical_sizes(room, force[sample])
    on_bound = distance * dual_size <= force * primal_size
    return Partition(np.where(on_bound, bound, x), np.where(on_bound, z, 0.0), primal_size, dual_size)


def _typical_sizes(room: Vector, force: Vector) -> tuple[float, float]:
    """The geometric means of the two sides of the partition, which in turn decide the partition."""
    primal_size = dual_size = 1.0
    for _ in range(_ROUNDS):
        inside = room * dual_size > force * primal_size
        primal_size = _geometric_mean(room, inside & (room < np.inf))
        dual_size = _geometric_mean(force, ~inside & (force > 0))
    return primal_size, dual_size


def _geometric_mean(values: Vector, where: Mask) -> float:
    chosen = values[where]
    return float(np.exp(np.log(chosen).sum() / len(chosen))) if len(chosen) else 1.0
