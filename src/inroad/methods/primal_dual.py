"""The default method: Mehrotra's predictor-corrector from an infeasible start, with Gondzio's centring correctors.

Each of those enters with the weight, chosen apart for the primal and the dual, that allows the longest step.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

from inroad._core.direction import Direction
from inroad._core.form import Form, Iterate
from inroad._core.measure import Measure
from inroad._core.newton import NewtonSolver
from inroad._core.starting_point import mehrotra_start
from inroad.analysis import solves_per_factorization
from inroad.arrays import Vector
from inroad.errors import InputError
from inroad.methods.base import Method, Run

FLOOR = 1e-15
"""Added to z/x, relative to |c|/|b|. It keeps x from running off along an unbounded optimal face."""
FREEDOM = 300.0
"""A free variable has this many times the weight of a basic one of its size."""
CENTRING_POWER = 4
"""The target is μ times this power of the part of μ that the predictor would leave."""
TRUSTED_STEP = 0.2
"""After a shorter predictor step its second-order term is scaled down."""
BAND = (0.2, 5.0)
"""Centring pulls the products to between these multiples of the target."""
AIM = (1.8, 0.2)
"""Centring aims at this multiple of the step so far, plus this much."""
GAIN = 1.01
"""A corrector is kept if it lengthens a step by this factor."""
BLOCKING_PRODUCT = 0.1
LEAST_FRACTION, MOST_FRACTION = 0.9, 1 - 1e-8
"""How far a step goes towards the boundary."""
ERROR_PART, LEAST_ERROR = 0.05, 1e-10
"""A direction is refined until it misses the primal residual by this part of it, or by this much."""


@dataclass(frozen=True)
class PrimalDual(Method):
    """`correctors` is the most centring correctors per iteration; by default it follows from the cost of the factor."""

    correctors: int | None = None

    name: ClassVar[str] = "primal-dual"
    max_iterations: ClassVar[int] = 300

    def __post_init__(self) -> None:
        if self.correctors is not None and (type(self.correctors) is not int or self.correctors < 0):
            raise InputError(f"correctors must be a whole number from 0, not {self.correctors!r}")

    def begin(self, form: Form, solver: NewtonSolver, start: Vector | None) -> Run:
        iterate = Iterate(form)
        mehrotra_start(solver, iterate)
        if start is not None:
            bounded = slice(form.free, None)
            iterate.z[bounded] *= iterate.x[bounded] / start[bounded]
            iterate.x[:] = start
        return self.resume(solver, iterate)

    def resume(self, solver: NewtonSolver, iterate: Iterate) -> Run:
        """Start from any iterate whose x and z are positive where they must be."""
        correctors = self.correctors
        if correctors is None:
            correctors = max(1, round(1.3 * math.log2(1 + solves_per_factorization(solver)) - 1.3))
        return PrimalDualRun(solver, iterate, correctors)


class PrimalDualRun(Run):
    measure: Measure

    def __init__(self, solver: NewtonSolver, iterate: Iterate, correctors: int) -> None:
        self.form = solver.form
        self.iterate, self.measure = iterate, Measure(solver.form)
        self.direction = Direction(solver, iterate, self.measure)
        self.correctors = correctors
        self.careful = False
        """The last direction needed refinement, so the next predictor gets it before correctors build on it."""
        self.freedom, self.dual_error = FREEDOM, math.inf
        self.floor = FLOOR * (self.form.c_size or 1) / max(1, self.form.b_size)

    def weights(self) -> Vector:
        """The floor and the finite freedom leave a dual residual behind; they give way if it holds the solve back."""
        measure = self.measure
        unmoved = self.dual_step > 0.8 and measure.dual_error > 0.5 * self.dual_error
        if unmoved and abs(measure.dual_effect) > measure.complementarity:
            self.floor, self.freedom = self.floor / 100, min(self.freedom * 3, 1e3 * FREEDOM)
        self.dual_error = measure.dual_error
        self.direction.weigh(self.floor, self.freedom)
        return self.direction.weights

    def step(self) -> bool:
        direction, mu = self.direction, self.measure.mu
        error = max(ERROR_PART * self.measure.primal_error, LEAST_ERROR)
        direction.predict(error if self.careful else -1)
        primal, dual = self.full_steps()
        if mu > 0:
            target = mu * min(1, direction.mu_after(primal, dual) / mu) ** CENTRING_POWER
            primal, dual = direction.try_second_order(target, min(1, max(primal, dual) / TRUSTED_STEP))
            direction.accept(True, True)
            self.centre(primal, dual, target)
        self.careful = direction.repair(error) > error
        self.primal_step, self.dual_step = self.step_lengths()
        direction.move(self.primal_step, self.dual_step)
        return True

    def full_steps(self) -> tuple[float, float]:
        return min(1.0, self.direction.primal_limit), min(1.0, self.direction.dual_limit)

    def centre(self, primal: float, dual: float, target: float) -> None:
        """Aim at longer steps, and pull the products that would stray there back towards the target."""
        for _ in range(self.correctors):
            if min(primal, dual) * GAIN >= 1:
                return
            aims = min(1, AIM[0] * primal + AIM[1]), min(1, AIM[0] * dual + AIM[1])
            steps = self.direction.try_centring(*aims, BAND[0] * target, BAND[1] * target, primal * dual)
            better = steps[0] >= GAIN * primal, steps[1] >= GAIN * dual
            if not any(better):
                return
            self.direction.accept(*better)
            primal, dual = self.full_steps()

    def step_lengths(self) -> tuple[float, float]:
        """Mehrotra's rule: stop where the blocking variable's product is a fixed part of the mean."""
        direction = self.direction
        primal, dual = self.full_steps()
        kept = BLOCKING_PRODUCT * direction.mu_after(primal, dual)
        by_primal, by_dual = direction.blocking_products(primal, dual)
        return _short_of(direction.primal_limit, kept, by_primal), _short_of(direction.dual_limit, kept, by_dual)


def _short_of(limit: float, kept: float, product: float) -> float:
    fraction = 1 - kept / product if product > 0 else LEAST_FRACTION
    return min(1.0, limit * min(MOST_FRACTION, max(LEAST_FRACTION, fraction)))
