"""Gonzaga's path-following algorithm (Algorithms 6.1 and 6.2)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from inroad._core.search.line import Criterion
from inroad._core.search.plane import Plane
from inroad._core.search.projection import Projection
from inroad.methods.one_sided import OneSided, Step
from inroad.methods.variants import Fraction

NEAR = 0.3
SG = 1
P = 1.0
F = 0.3
G = 0.0


@dataclass(frozen=True, kw_only=True)
class Gonzaga(OneSided):
    """Minimise the barrier f_ε over the whole plane, with ε a fraction `reduction` of the nearest central point's."""

    reduction: Fraction = 0.1
    adaptive: bool = True
    minimiser: Literal["newton", "bfgs"] = "newton"

    name = "gonzaga"

    def steps(self, at: Projection) -> Iterator[Step]:
        last = 0.0
        while True:
            cos = max(at.ce, 0.0) / math.sqrt(at.cc * max(at.ee, 1e-300))
            sin = math.sqrt(max(1 - cos * cos, 0.0))
            r = self.reduction
            if sin < NEAR:
                r *= max(sin / NEAR, 0.1)
            epsilon = choose_epsilon(at, r)
            epsilon = max(epsilon, F * sin**P * at.balance, G * sin**P * last)
            last = epsilon
            yield self.damped(at, at.search_plane(Criterion.barrier(epsilon), self.minimiser == "bfgs"))


def choose_epsilon(at: Plane, r: float) -> float:
    return min(r * at.cc / at.ce, at.balance) if at.ce > 0 else at.balance
