"""The way of a solve: presolve, standard form, the master loop, undo, and the check on the user's model."""

from typing import Any

import numpy as np

from inroad._core.form import Iterate
from inroad._core.newton import NewtonSolver
from inroad._core.team import Team
from inroad.analysis import analyse
from inroad.clock import Clock
from inroad.crossover import find_vertex
from inroad.errors import InputError
from inroad.log import IterationLog, summary
from inroad.loop import Loop, Watch
from inroad.methods import resolve
from inroad.model import Model
from inroad.options import Options
from inroad.problem import Answer, Kind, Problem, Stage
from inroad.result import Result
from inroad.standard_form import StandardForm
from inroad.status import Status
from inroad.verification import FEASIBILITY, Point, check_point

POLISHING_ITERATIONS = 3
"""A point that passes the check only narrowly is given this many more iterations to get well inside."""


def solve(model: Model, **options: Any) -> Result:
    """Solve a linear program."""
    checked = Options.from_keywords(options)
    return run(model, checked, Clock(checked.time_limit))


def run(model: Model, options: Options, clock: Clock) -> Result:
    if model.integer.any() and not options.relax:
        raise InputError("the model has integer variables; pass relax=True to solve its LP relaxation")
    method = resolve(options.method)
    problem = Problem.from_model(model)
    sense = -1.0 if model.maximize else 1.0
    callbacks = [call for call in (IterationLog() if options.verbose else None, options.callback) if call]
    limit = method.max_iterations if options.max_iterations is None else options.max_iterations
    watch = Watch(clock, options.tolerance, limit, callbacks, [])
    team = Team(options.thread_count)
    try:
        stages: list[Stage] = []
        clock.lap("presolve")
        status, point = _iterate(problem, stages, options, watch, team, sense)
    finally:
        team.close()
    basis = None
    if options.crossover and status is Status.optimal:
        if vertex := find_vertex(problem, Answer(Kind.POINT, point.x, point.y), clock):
            corner = check_point(problem, vertex.x, vertex.y, vertex.z)
            if corner.is_optimal(options.tolerance):
                point, basis = corner, vertex.basis
        clock.lap("crossover")
    result = Result(
        model=model, status=status, message=f"The solve ended {status}.", objective=sense * point.objective, x=point.x,
        row_duals=sense * point.y + 0.0, reduced_costs=sense * point.z + 0.0, residuals=point.residuals, basis=basis,
        iterations=watch.iterations, history=tuple(watch.history), timings=clock.timings,
    )  # fmt: skip
    if options.verbose:
        print(summary(result))
    return result


def _iterate(
    problem: Problem, stages: list[Stage], options: Options, watch: Watch, team: Team, sense: float
) -> tuple[Status, Point]:
    def restore(iterate: Iterate) -> Point:
        answer = standard.undo(iterate)
        for stage in reversed(stages):
            answer = stage.undo(answer)
        return check_point(problem, answer.x, answer.y)

    clock = watch.clock
    standard = StandardForm(stages[-1].problem if stages else problem, team)
    clock.lap("scale")
    solver = NewtonSolver(standard.form, analyse(standard.form, options.factorization))
    clock.lap("analyse")
    start = None if options.start is None else standard.reduce_point(np.asarray(options.start, dtype=np.float64))
    method_run = resolve(options.method).begin(standard.form, solver, start)
    clock.lap("start")
    loop = Loop(method_run, solver, watch, sense, lambda iterate: restore(iterate).x)
    passed, deadline = None, None
    for claim in loop:
        if claim.kind is not Kind.POINT:
            continue
        clock.lap("step")
        point = restore(claim.iterate)
        clock.lap("check")
        if point.is_optimal(options.tolerance):
            passed, deadline = point, deadline or watch.iterations + POLISHING_ITERATIONS
            if claim.settled and point.is_optimal(options.tolerance, FEASIBILITY / 10):
                break
        if deadline and watch.iterations >= deadline:
            break
    point = passed or restore(loop.best)
    clock.lap("check")
    return Status.optimal if point.is_optimal(options.tolerance) else loop.ending, point
