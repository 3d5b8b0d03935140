"""From a problem to its status, with the point and the ray that were checked on it."""

from typing import NamedTuple

import numpy as np

from inroad._core.check import survey
from inroad.arrays import Vector
from inroad.attempt import Setup
from inroad.evidence import Evidence
from inroad.far_limits import FAR, FarLimits
from inroad.inquiry import Inquiry
from inroad.problem import Problem
from inroad.rays.proof import judge
from inroad.rays.system import System
from inroad.session import Session
from inroad.status import Status
from inroad.verification import FEASIBILITY, Point, check_point, crossed_limits


class Outcome(NamedTuple):
    status: Status
    point: Point
    ray: Vector | None = None


def decide(problem: Problem, session: Session, setup: Setup, start: Vector | None) -> Outcome:
    crossed, far = survey(problem, FAR)
    if not crossed and not far:
        return _outcome(Inquiry(problem, session, setup, start).conduct(), session)
    rows, columns = problem.shape
    if crossed and any(where.size for where in crossed_limits(problem)):
        return Outcome(Status.infeasible, check_point(problem, np.zeros(columns), np.zeros(rows)), np.zeros(rows))
    limits = FarLimits(_uncrossed(problem))
    while True:
        found = _outcome(Inquiry(limits.relaxed(), session, setup, start).conduct(), session)
        outcome = found._replace(point=check_point(problem, found.point.x, found.point.y))
        if _holds(outcome, problem, session.options.tolerance):
            return outcome
        if session.stop_reason() or not limits.dropped.any():
            return Outcome(session.stop_reason() or Status.stalled, outcome.point)
        limits.restore_met(found.point.x, found.ray if found.status is Status.unbounded else None)


def _outcome(evidence: Evidence, session: Session) -> Outcome:
    point, stop = evidence.point(), session.stop_reason()
    status = evidence.verdict(final=stop is None)
    if status is None:
        status = stop or (Status.optimal if point.is_optimal(evidence.tolerance) else Status.stalled)
    proof = {Status.infeasible: evidence.farkas, Status.unbounded: evidence.direction}.get(status)
    return Outcome(status, point, proof.y if proof else None)


def _uncrossed(problem: Problem) -> Problem:
    """Limits that cross by no more than rounding become one value."""
    return problem._replace(
        row_lower=np.minimum(problem.row_lower, problem.row_upper), lower=np.minimum(problem.lower, problem.upper)
    )


def _holds(outcome: Outcome, problem: Problem, tolerance: float) -> bool:
    """Whether the verdict on a problem with other limits is also one on this problem."""
    status, point, ray = outcome
    if ray is None:
        return status is Status.optimal and point.is_optimal(tolerance)
    if status is Status.unbounded and not point.residuals.primal <= FEASIBILITY:
        return False
    return judge(System(problem, dual=status is Status.unbounded), ray).holds
