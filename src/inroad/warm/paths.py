"""Ways back from the last optimum into the interior. Each yields points of the new form, nearest first."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from inroad._core.form import Form, Iterate
from inroad.arrays import Vector
from inroad.standard_form import StandardForm

SPACING = 4.0
"""Neighbours on a path differ in μ by at least this factor."""
RUNGS = 10.0 ** np.arange(-10, 0, 0.75)
"""The values of μ on a made path, as parts of the mean x times the mean z."""


class Waypoint(NamedTuple):
    mu: float
    x: Vector
    y: Vector
    z: Vector


class Trail:
    """Iterates that solves of one layout went through, by falling μ."""

    def __init__(self, standard: StandardForm) -> None:
        self.standard = standard
        self.points: list[Waypoint] = []

    def record(self, iterate: Iterate, mu: float) -> None:
        """A point takes the place of those beyond it. The newest is always kept, until the next one comes."""
        points = self.points
        while points and points[-1].mu <= mu:
            points.pop()
        if len(points) > 1 and SPACING * points[-1].mu > points[-2].mu:
            points.pop()
        points.append(Waypoint(mu, iterate.x.copy(), iterate.y.copy(), iterate.z.copy()))

    def carried_to(self, standard: StandardForm) -> "Trail | None":
        """The same points in another form's scaling, if its variables and rows mean the same."""
        old, form = self.standard, standard.form
        if (old.form.free, old.form.boxed) != (form.free, form.boxed):
            return None
        if not (_same(old.origins, standard.origins) and _same(old.rows, standard.rows)):
            return None
        trail = Trail(standard)
        if _same(old.scales, standard.scales) and _same(old.row_scales, standard.row_scales):
            trail.points = self.points.copy()
            return trail
        columns = old.scales / standard.scales
        if (columns < 0).any():
            return None
        boxes = columns[form.first_boxed :]
        primal = np.concatenate((columns, boxes))
        dual = np.concatenate((old.row_scales[old.rows] / standard.row_scales[old.rows], 1 / boxes))
        trail.points = [Waypoint(mu, x * primal, y * dual, z / primal) for mu, x, y, z in self.points]
        return trail


def made_path(standard: StandardForm, x: Vector, y: Vector) -> Iterator[Waypoint]:
    """From a point and row duals of the problem alone: each pair keeps x - ρz, and takes the product μ."""
    form = standard.form
    free = form.free
    v = standard.reduce_point(x)
    duals, z = _duals(form, y[standard.rows] / standard.row_scales[standard.rows])
    primal, dual = np.maximum(v[free:], 0), np.maximum(z[free:], 0)
    x_size, z_size = primal.mean() or 1.0, dual.mean() or 1.0
    difference = primal / x_size - dual / z_size
    for rung in RUNGS:
        larger = (abs(difference) + np.sqrt(difference**2 + 4 * rung)) / 2
        parts = np.where(difference > 0, larger, rung / larger)
        point = Waypoint(rung * x_size * z_size, v.copy(), duals.copy(), np.zeros_like(z))
        point.x[free:], point.z[free:] = x_size * parts, z_size * rung / parts
        point.y[form.rows :] = -point.z[form.columns :]
        yield point


def _duals(form: Form, row_duals: Vector) -> tuple[Vector, Vector]:
    """The form's y and z, with a negative reduced cost given to the box where there is one."""
    y, z = np.zeros(form.constraints), np.empty(form.variables)
    y[: form.rows] = row_duals
    form.multiply_transposed(y, z)
    z = form.c - z
    z[form.columns :] = -z[form.first_boxed : form.columns]
    return y, z


def _same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.tobytes() == other.tobytes()
