"""Turn nearly a ray into a ray.

An iterate that leaves along a ray still carries the point that it left from. Its small entries are cut, and the others
are changed by the least relative amounts that make the offending entries of A'y cancel.
"""

import numpy as np
import scipy.sparse as sp

from inroad._core.form import Form
from inroad._core.newton import NewtonSolver
from inroad.analysis import analyse
from inroad.arrays import Mask, Vector
from inroad.clock import Clock
from inroad.rays.proof import Proof, judge, normalised
from inroad.rays.system import System

CUTS = (1e-4, 1e-7, 1e-10, 1e-14, 0.0)
"""Entries below these parts of the largest are cut, the boldest cut first: a short proof is easier to read."""
ROUNDS = 6
SWEEPS = 2
PRUNINGS = 30
SMALL, GROSS = 1e-3, 0.1
"""A multiplier is small against the largest, and an offence gross against the terms of its column."""
VANISHED = 1e-4
"""A multiplier that a projection shrinks to this part of itself is taken to be zero."""
NEARLY_CANCELLED = 1e-7
"""Columns this near to cancelling are held there too, if they are nearer than the worst offender."""


def prove(system: System, y: Vector, clock: Clock, project: bool = True) -> Proof | None:
    """A proof near y, or None. Without `project` it only cuts, which costs a few passes over A."""
    start = normalised(np.where(np.isinf(system.row_limits(y)), 0.0, y))
    if start is None:
        return None
    weights = np.abs(start) * system.units.rows
    promising, tried, weak = [], 0, None
    for cut in CUTS:
        kept = weights > cut * weights.max()
        if (count := int(kept.sum())) > tried:
            tried = count
            proof = _judged(system, start * kept)
            if proof and proof.holds:
                if proof.is_firm:
                    return proof
                weak = proof
            elif proof and proof.is_promising:
                promising.append(proof)
    for near in promising if project else ():
        if proof := _projected(system, near, clock):
            if proof.is_firm:
                return proof
            weak = proof
    return weak


def _judged(system: System, y: Vector) -> Proof | None:
    ray = normalised(y)
    return None if ray is None else judge(system, ray)


def _projected(system: System, near: Proof | None, clock: Clock) -> Proof | None:
    tight = np.zeros(system.columns, bool)
    for _ in range(ROUNDS):
        near = near and _pruned(system, near)
        if not near or not near.is_promising or clock.stop_reason():
            return None
        if near.holds:
            return near
        d, sizes = system.combine(near.y)
        shares = np.abs(d) / np.maximum(sizes, 1e-300)
        tight |= near.unlimited_columns | (shares <= min(NEARLY_CANCELLED, shares[near.unlimited_columns].max()))
        factors = _cancelling_factors(system, near.y, tight & (system.upper - system.lower == np.inf))
        near = _judged(system, near.y * np.where(factors > VANISHED, factors, 0.0))
    return near if near and near.holds else None


def _pruned(system: System, near: Proof) -> Proof | None:
    """Without the small multipliers that offend in columns where nothing comes near to cancelling them."""
    y = near.y.copy()
    weights = np.abs(y) * system.units.rows
    small = weights < SMALL * weights.max()
    for _ in range(PRUNINGS):
        d, sizes = system.combine(y)
        gross = np.isinf(np.where(d > 0, system.upper, system.lower)) & (np.abs(d) > GROSS * sizes)
        offends = system.entries * y[system.row_of] * (d * gross)[system.column_of] > 0
        offenders = system.row_of[offends & small[system.row_of]]
        if not offenders.size:
            break
        y[offenders] = 0.0
    return _judged(system, y)


def _cancelling_factors(system: System, y: Vector, tight: Mask) -> Vector:
    """The u nearest to all ones for which the tight columns of A'(yu) vanish."""
    terms = system.entries * y[system.row_of]
    used = tight[system.column_of] & (terms != 0)
    equations, equation_of = np.unique(system.column_of[used], return_inverse=True)
    shares = terms[used] / system.sum_columns(np.abs(terms))[system.column_of[used]]
    m, n = len(equations), system.rows
    B = sp.csc_array((shares, (equation_of, system.row_of[used])), shape=(m, n))
    zeros = np.zeros(n)
    form = Form(B.indptr.astype(np.int32), B.indices.astype(np.int32), B.data, np.zeros(m), zeros, np.zeros(0), 0)
    solver = NewtonSolver(form, analyse(form))
    u, step, unused = np.ones(n), np.empty(n), np.empty(m)
    solver.factor(u)
    for _ in range(SWEEPS):
        solver.solve(B @ u, zeros, step, unused)
        u -= step
    return u
