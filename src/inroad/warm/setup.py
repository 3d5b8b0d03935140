"""The preparations of a solve that follows another.

Presolve runs afresh each time, since any change may undo a reduction. What is kept from earlier solves is used only
where it fits what presolve leaves now, and no answer depends on it for being right.
"""

from inroad._core.analysis import Analysis
from inroad._core.form import Form
from inroad._core.newton import NewtonSolver
from inroad.arrays import Vector
from inroad.attempt import Setup
from inroad.clock import Clock
from inroad.methods.base import Method, Run
from inroad.methods.primal_dual import PrimalDual
from inroad.options import Options
from inroad.presolve import Presolved
from inroad.problem import Problem, Stage
from inroad.result import Result
from inroad.standard_form import StandardForm
from inroad.status import Status
from inroad.warm.paths import Trail, made_path
from inroad.warm.run import TrailedRun
from inroad.warm.start import warm_start

LEAST_ALLOWANCE = 15
ALLOW = 1.5


class Reuse(Setup):
    """Serves one solve at a time. After each, `conclude` must be called."""

    def __init__(self) -> None:
        self.analysis: Analysis | None = None
        self.threads = 0
        self.trail: Trail | None = None
        self.optimum: tuple[Vector, Vector] | None = None
        """The last optimal x and row duals, as those of a minimisation."""
        self.cold_steps = 0
        self.stages: list[Stage] = []
        self.shape = (0, 0)
        self.run: TrailedRun | None = None

    def forget_solution(self) -> None:
        self.trail = self.optimum = None

    def reduce(self, problem: Problem, options: Options, clock: Clock) -> list[Stage]:
        if problem.shape != self.shape:
            self.forget_solution()
        self.shape, self.stages = problem.shape, super().reduce(problem, options, clock)
        return self.stages

    def analyse(self, form: Form, factorization: str) -> Analysis:
        if self.analysis is None or self.threads != form.team.size or not self.analysis.fits(form):
            self.analysis = None  # frees the old factor before the new one is made
            self.analysis, self.threads = super().analyse(form, factorization), form.team.size
        return self.analysis

    def begin(self, method: Method, standard: StandardForm, solver: NewtonSolver, start: Vector | None) -> Run:
        form = standard.form
        if not isinstance(method, PrimalDual) or form.variables == form.free:
            return method.begin(form, solver, start)
        trail = self.trail and self.trail.carried_to(standard)
        iterate = None
        if trail:
            iterate = warm_start(solver, reversed(trail.points))
        elif optimum := self._reduced_optimum():
            iterate = warm_start(solver, made_path(standard, *optimum))
        trail = trail or Trail(standard)
        if iterate is None:
            self.run = TrailedRun(method.begin(form, solver, start), trail)
        else:
            allowance = max(LEAST_ALLOWANCE, int(ALLOW * self.cold_steps))
            warm = method.resume(solver, iterate)
            self.run = TrailedRun(warm, trail, lambda: method.begin(form, solver, None).iterate, allowance)
        return self.run

    def conclude(self, result: Result | None) -> None:
        """Keep an optimum for the next solve. After any other ending the one before it stays."""
        run, self.run, self.stages = self.run, None, []
        if result is None or result.status is not Status.optimal:
            return
        self.optimum = result.x.copy(), (-1.0 if result.model.maximize else 1.0) * result.row_duals
        self.trail = run.trail if run and run.trail.points else None
        if run and run.cold_start is None:
            self.cold_steps = run.steps

    def _reduced_optimum(self) -> tuple[Vector, Vector] | None:
        if self.optimum is None:
            return None
        x, y = self.optimum
        for stage in self.stages:
            if not isinstance(stage, Presolved):
                return None
            x, y = stage.reduce_point(x), stage.reduce_duals(y)
        return x, y
