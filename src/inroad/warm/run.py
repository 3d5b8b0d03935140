"""The primal-dual method, leaving a trail, and starting afresh if a warm start gets nowhere."""

from collections.abc import Callable

from inroad._core.form import Iterate
from inroad._core.measure import Measure
from inroad.arrays import Vector
from inroad.methods.base import Run
from inroad.warm.trail import Trail

SHORT_STEP = 0.1
MOST_SHORT_STEPS = 8


class TrailedRun(Run):
    """`cold_start` is given if `inner` was started warm, which may then take `allowance` steps."""

    measure: Measure

    def __init__(
        self, inner: Run, trail: Trail, cold_start: Callable[[], Iterate] | None = None, allowance: int = 0
    ) -> None:
        assert inner.measure is not None
        self.inner, self.iterate, self.measure, self.patience = inner, inner.iterate, inner.measure, inner.patience
        self.trail, self.cold_start, self.allowance = trail, cold_start, allowance
        self.steps = self.short_steps = 0

    def weights(self) -> Vector:
        return self.inner.weights()

    def step(self) -> bool:
        inner = self.inner
        self.trail.record(self.iterate, self.measure.mu)
        moved = inner.step()
        self.primal_step, self.dual_step = inner.primal_step, inner.dual_step
        self.steps += 1
        if self.cold_start is None:
            return moved
        self.short_steps += not min(self.primal_step, self.dual_step) >= SHORT_STEP
        if not moved or self.short_steps >= MOST_SHORT_STEPS or self.steps > self.allowance:
            self.iterate.assign(self.cold_start())
            self.cold_start, self.steps = None, 0
            # The loop counts as idle every step until the warm start's small residuals are beaten.
            self.patience += self.allowance
        return True
