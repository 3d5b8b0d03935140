"""Choose a warm start: the point nearest the last optimum that has room for the change.

One factorization near the last optimum gives the weighted least-squares corrections

    dx = D²A'(AD²A')⁻¹ rp          dy = (AD²A')⁻¹ AD² rd,   dz = rd - A'dy

for the residuals rp = b - Ax and rd = c - A'y - z. That is how the solution would move if its basis stayed. Where it
does stay, they fit at once and the solve is all but over. The more they overshoot the boundary, the further back along
the path they first fit. But the start goes no further back than the change is worth, in units of μ.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from inroad._core.form import Iterate
from inroad._core.newton import NewtonSolver
from inroad._core.search.ratio import ratio_test
from inroad.arrays import Vector
from inroad.warm.paths import Waypoint

NEAREST = 1e-4
"""The least μ of a start, as a part of the worth of the change. Nearer the optimum, degeneracy ruins the corrections."""
ROOM = 1.2
"""The corrections fit if this multiple of them stays inside."""
OVERSHOOT = 0.02
"""The worst overshoot adds to the worth: a cost changed on an unused column shows in no other way."""
KEPT = 0.3
"""Corrections that do not fit leave this part of each x and z."""
UNREFINED = 1e300


class Correction(NamedTuple):
    dx: Vector
    dy: Vector
    dz: Vector


def warm_start(solver: NewtonSolver, path: Iterator[Waypoint]) -> Iterate | None:
    """None if the path does not reach back far enough for this change."""
    form, point = solver.form, next(path)
    free = form.free
    rp, rd = np.empty(form.constraints), np.empty(form.variables)
    form.multiply(point.x, rp)
    form.multiply_transposed(point.y, rd)
    rp, rd = form.b - rp, form.c - point.z - rd
    worth = float(abs(rd) @ abs(point.x) + abs(rp) @ abs(point.y)) / (form.variables - free)
    while not point.mu >= NEAREST * worth:
        if (following := next(path, None)) is None:
            return None
        point = following

    dx, dy, dz = correction = _correction(solver, point, rp, rd)
    point = _go_back(point, path, correction, worth, free)
    start = Iterate(form)
    np.maximum(point.x + dx, KEPT * point.x, out=start.x)
    np.maximum(point.z + dz, KEPT * point.z, out=start.z)
    np.add(point.y, dy, out=start.y)
    if free:
        start.x[:free], start.z[:free] = point.x[:free] + dx[:free], 0
    return start if math.isfinite(start.x @ start.z) else None


def _correction(solver: NewtonSolver, point: Waypoint, rp: Vector, rd: Vector) -> Correction:
    form, weights = solver.form, point.x / point.z
    if free := form.free:
        weights[:free] = (point.x[:free] ** 2 + point.x[free:].mean() ** 2) / point.mu
    solver.factor(weights)
    dx, dy, dz = np.empty(form.variables), np.empty(form.constraints), np.empty(form.variables)
    solver.solve(rp, np.zeros(form.variables), dx, dy, UNREFINED)
    solver.solve(np.zeros(form.constraints), rd, dz, dy, UNREFINED)
    form.multiply_transposed(dy, dz)
    return Correction(dx, dy, rd - dz)


def _go_back(point: Waypoint, path: Iterator[Waypoint], correction: Correction, worth: float, free: int) -> Waypoint:
    dx, dz = correction.dx[free:], correction.dz[free:]

    def room(at: Waypoint) -> float:
        return min(ratio_test(at.x[free:], dx), ratio_test(at.z[free:], dz))

    if room(point) >= ROOM:
        return point
    x, z = point.x[free:], point.z[free:]
    worth -= OVERSHOOT * float(min(0, (x + dx).min()) * z.sum() + min(0, (z + dz).min()) * x.sum()) / len(x)
    for further in path:
        wanted = min(worth, further.mu * ROOM / max(room(further), 1e-300))
        if wanted <= further.mu:
            return _between(point, further, wanted)
        point = further
    return point


def _between(near: Waypoint, far: Waypoint, mu: float) -> Waypoint:
    if mu <= near.mu:
        return near
    part = (mu - near.mu) / (far.mu - near.mu)
    return Waypoint(mu, *(one + part * (other - one) for one, other in zip(near[1:], far[1:], strict=True)))
