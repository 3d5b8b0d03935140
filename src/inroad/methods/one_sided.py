"""What the methods that keep one side of the LP interior have in common: everything but the choice of step."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal

from inroad._core.form import Form
from inroad._core.newton import NewtonSolver
from inroad._core.search.line import Criterion
from inroad._core.search.plane import Plane
from inroad._core.search.projection import Projection
from inroad._core.search.ratio import lower_bound_ratio
from inroad.arrays import Vector
from inroad.methods.base import Method, Run
from inroad.methods.start import first_iterate
from inroad.methods.variants import Fraction, check

Search = Literal["line", "plane"]
Step = tuple[float, float]
"""(α, β), for the scaled step -α c_p + β e_p."""

ROOM = 1e3
"""The first slack of the bounding row, in multiples of the rest of the row."""
MOST_ROOM = 1e12
"""If the row has to grow by more than this, the problem is taken to have no optimum."""
PHASE_1_DEPTH = 0.9
"""The fraction of the way to the boundary that a step against the residual may go."""
NEARLY_FEASIBLE = 1.1
"""Phase 1 ends when h_r would overshoot the boundary by no more than this. Without an interior, it never gets below 1."""
RESIDUAL_LEAD = 1e-3
"""A residual that cannot be removed whole is kept at this multiple of the gap."""
NEGLIGIBLE = 1e-12
BACK = 2.0
MIX = 0.5
MIXC = 1.0
MIXE = 1.0
DW = 10.0


@dataclass(frozen=True, kw_only=True)
class OneSided(Method):
    """A method that moves in the plane of c_p and e_p. No step goes more than `fraction` of the way to the boundary."""

    fraction: Fraction = 0.9
    dual: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check(self)

    def begin(self, form: Form, solver: NewtonSolver, start: Vector | None) -> Run:
        return OneSidedRun(self, form, solver, start)

    @abstractmethod
    def steps(self, at: Projection) -> Iterator[Step]:
        """One step for each iteration of phase 2. `at` has been brought up to date whenever the next is asked for."""

    def damped(self, at: Plane, step: Step) -> Step:
        """The step, shortened to `fraction` of the way to the boundary if it goes further."""
        alpha, beta = step
        length = self.fraction / max(at.depth(alpha, beta), self.fraction)
        return length * alpha, length * beta

    def minimise(self, at: Plane, criterion: Criterion | None, t: float, search: Search) -> Step:
        """Minimise the criterion, or else the cost, along -c_p + t e_p or over the whole plane."""
        if criterion is None:
            return self.damped(at, at.to_boundary(t) if search == "line" else at.cheapest_vertex())
        return self.damped(at, at.search_line(criterion, t) if search == "line" else at.search_plane(criterion))


class OneSidedRun(Run):
    """Phase 1, the bounding row, the residual and the other side's estimate, around a method's steps.

    Feasibility is never insisted on, as there may be no interior. Phase 1 shrinks the residual until the point is
    nearly feasible. In phase 2 the method works on the problem for which the point is feasible, and after each of its
    steps the residual is removed, or if that would touch the boundary, kept well below the gap.
    """

    patience = 30

    def __init__(self, method: OneSided, form: Form, solver: NewtonSolver, start: Vector | None) -> None:
        self.form = form
        self.iterate = first_iterate(form, solver, start)
        self.at = at = Projection(form, solver, self.iterate, 1.0, method.dual)
        at.point[-1] = ROOM * max(at.total, 1.0)
        self.most_room = MOST_ROOM * at.point[-1]
        self.phase = 1 if start is None or method.dual else 2
        self.steps = method.steps(at)
        self.gains = 0
        self.size = 1.0
        self.gap = 1.0

    def weights(self) -> Vector:
        self.at.rescale()
        return self.at.weigh()

    def step(self) -> bool:
        at = self.at
        at.project(NEGLIGIBLE)
        if not math.isfinite(at.cc + at.ee + at.shortfall):
            return False
        self.estimate()
        lagging = at.residual > RESIDUAL_LEAD * self.gap
        self.phase = self.next_phase(lagging)
        length = self.approach() if self.phase == 1 else self.improve(lagging)
        self.primal_step, self.dual_step = (0.0, length) if at.dual else (length, 0.0)
        return math.isfinite(length) and self.make_room()

    def merit(self) -> float:
        return -self.gains

    def next_phase(self, lagging: bool) -> int:
        return 1 if lagging and self.at.shortfall > (NEARLY_FEASIBLE if self.phase == 1 else BACK) else 2

    def estimate(self) -> None:
        """Publish the best estimate of the other side: Todd and Burrell's, affine scaling's or the barrier's."""
        at, form = self.at, self.form
        self.size = size = 1.0 + abs(form.offset + (form.b @ self.iterate.y if at.dual else form.c @ self.iterate.x))
        feasible = lower_bound_ratio(at.c_p[at.free :], at.e_p[at.free :])
        trials = []
        for nu in (0.0, at.balance if feasible is None else feasible):
            violation, products = at.appraise(nu)
            trials.append((max(DW * violation, products / size), products / size, nu))
        _, gap, nu = min(trials)
        self.gap = min(gap, 1.0)
        at.publish(nu)

    def approach(self) -> float:
        """A step of phase 1: h_r, with as much again of a direction that centres and lowers the cost."""
        at = self.at
        alpha, beta = MIXC / math.sqrt(at.cc) if at.cc else 0.0, MIXE / math.sqrt(max(at.ee, 1.0))
        least, most = at.aim(alpha, beta)
        share = MIX * at.shortfall / max(-least, most, 1e-3)
        least, _ = at.aim(share * alpha, share * beta, 1.0)
        length = PHASE_1_DEPTH / max(-least, PHASE_1_DEPTH)
        at.move(length)
        return length

    def improve(self, lagging: bool) -> float:
        """A step of phase 2. Return the fraction of the way to the boundary that it went."""
        at = self.at
        depth = self.aim() if at.cc > 1e-200 else -at.aim(0.0, 0.0)[0]
        if not depth < 1.0:
            return math.inf
        blocked = at.repair_depth()
        change = at.move(1.0, 1.0 if blocked < 0.5 else min(1.0, PHASE_1_DEPTH / blocked) if lagging else 0.0)
        self.gains += change < -1e-6 * self.size and not lagging
        return depth

    def aim(self) -> float:
        """Put the method's step in `at.step`, and return the largest fraction that it takes from a variable."""
        alpha, beta = next(self.steps)
        return -self.at.aim(alpha, beta)[0] if math.isfinite(alpha + beta) else math.inf

    def make_room(self) -> bool:
        """Enlarge the bounding row if it holds the point back: near a centre, an idle row keeps 1/n of M as slack."""
        at = self.at
        if 10 * at.n * at.point[-1] < at.total:
            at.point[-1] += 10 * at.total
        return bool(at.point[-1] < self.most_room)
