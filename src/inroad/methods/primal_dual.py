"""The default method: Mehrotra's predictor-corrector from an infeasible start, with Gondzio's centring correctors.

Each corrector enters with the weight, chosen apart for the primal and the dual, that allows the longest step.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

from inroad._core.direction import Direction
from inroad._core.form import Form, Iterate
from inroad._core.measure import Measure
from inroad._core.newton import NewtonSolver
from inroad._core.starting_point import mehrotra_start
from inroad.arrays import Vector
from inroad.errors import InputError
from inroad.methods.base import Method, Run

FLOOR = 1e-15
FREEDOM = 300.0
POWER = 3
LOW, HIGH = 0.2, 5.0
AIM = (1.8, 0.2)
GAIN = 1.01
BLOCK = 0.1
LEAST_FRACTION = 0.9
MOST_FRACTION = 1 - 1e-8
CORR = 2
ERR = 0.05
ERR2 = 1e-10
XS=ZS=1.5
FW=1
BOX=1
XB=1e-4
ZC=.15
XR=ZR=0
X2=Z2=.5
W0 = 0
SHIFT=LEAST=1e-15
REPAIR=1e-8
KEPT=0
KEPTS=1e-11
W1 = 1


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
        solver.T_SHIFT, solver.T_LEAST, solver.T_REPAIR, solver.T_KEPT, solver.T_KEPTS = SHIFT, LEAST, REPAIR, KEPT, KEPTS
        global LAST; LAST=solver
        mehrotra_start(solver, iterate, [XS, ZS, FW, BOX, XB, ZC, XR, ZR, X2, Z2])
        if start is not None:
            bounded = slice(form.free, None)
            iterate.z[bounded] *= iterate.x[bounded] / start[bounded]
            iterate.x[:] = start
        return self.resume(solver, iterate)

    def resume(self, solver: NewtonSolver, iterate: Iterate) -> Run:
        """Start from any iterate whose x and z are positive where they must be."""
        correctors = self.correctors
        if correctors is None:
            correctors = CORR + int(math.log2(1 + solver.factor_flops / (20 * solver.solve_flops + 1)))
        return PrimalDualRun(solver, iterate, correctors)


class PrimalDualRun(Run):
    measure: Measure

    def __init__(self, solver: NewtonSolver, iterate: Iterate, correctors: int) -> None:
        self.form = solver.form
        self.iterate, self.measure = iterate, Measure(solver.form)
        self.direction = Direction(solver, iterate, self.measure)
        self.correctors = correctors
        self.careful = False
        self.floor = FLOOR * (self.form.c_size or 1) / max(1, self.form.b_size)

    def weights(self) -> Vector:
        self.direction.weigh(self.floor, FREEDOM)
        return self.direction.weights

    def step(self) -> bool:
        direction, mu = self.direction, self.measure.mu
        error = max(ERR * self.measure.primal_error, ERR2)
        direction.predict(error if self.careful else -1)
        primal, dual = self.full_steps()
        if mu > 0:
            target = mu * min(1, direction.mu_after(primal, dual) / mu) ** POWER
            primal, dual = direction.try_second_order(target, 1, primal * dual if W0 else 1)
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
            steps = self.direction.try_centring(*aims, LOW * target, HIGH * target, primal * dual if W1 else 1)
            better = steps[0] >= GAIN * primal, steps[1] >= GAIN * dual
            if not any(better):
                return
            self.direction.accept(*better)
            primal, dual = self.full_steps()

    def step_lengths(self) -> tuple[float, float]:
        """Mehrotra's rule: stop where the blocking variable's product is a fixed part of the mean."""
        direction = self.direction
        primal, dual = self.full_steps()
        kept = BLOCK * direction.mu_after(primal, dual)
        by_primal, by_dual = direction.blocking_products(primal, dual)
        return _short_of(direction.primal_limit, kept, by_primal), _short_of(direction.dual_limit, kept, by_dual)


def _short_of(limit: float, kept: float, product: float) -> float:
    fraction = 1 - kept / product if product > 0 else LEAST_FRACTION
    return min(1.0, limit * min(MOST_FRACTION, max(LEAST_FRACTION, fraction)))
