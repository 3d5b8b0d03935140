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
DAMPING = 1e-13
SWEEPS = 4
VANISHED = 1e-4
"""A multiplier that a projection shrinks to this part of itself is taken to be zero."""
NEARLY_CANCELLED = 1e-7


def prove(system: System, y: Vector, clock: Clock, project: bool = True) -> Proof | None:
    """A proof near y, or None. Without `project` it only cuts, which costs a few passes over A."""
    start = normalised(np.where(np.isinf(system.row_limits(y)), 0.0, y))
    if start is None:
        return None
    weights = np.abs(start) * system.units.rows
    promising, tried, weak = [], 0, None
    for cut in CUTS:
        kept = weights > cut * weights.max()
        if tried < (tried := np.count_nonzero(kept)):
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


def _projected(system: System, near: Proof, clock: Clock) -> Proof | None:
    d, sizes = system.combine(near.y)
    tight = (np.abs(d) <= NEARLY_CANCELLED * sizes) & (system.upper - system.lower == np.inf)
    for _ in range(ROUNDS):
        if clock.stop_reason():
            return None
        tight |= near.unlimited_columns
        factors = _cancelling_factors(system, near.y, tight)
        proof = _judged(system, near.y * np.where(factors > VANISHED, factors, 0.0))
        if not (proof and proof.is_promising):
            return None
        if proof.holds:
            return proof
        near = proof
    return None


def _cancelling_factors(system: System, y: Vector, tight: Mask) -> Vector:
    """The u nearest to all ones for which the tight columns of A'(yu) vanish.

    With B the terms y_i a_ij of those columns, each over the size of its column, a sweep is u ← δ(BB' + δI)⁻¹u.
    """
    terms = system.entries * y[system.row_of]
    used = tight[system.column_of] & (terms != 0)
    terms /= np.maximum(system.sum_columns(np.abs(terms)), 1e-300)[system.column_of]
    rows, row_of = np.unique(system.row_of[used], return_inverse=True)
    columns, column_of = np.unique(system.column_of[used], return_inverse=True)
    m, n = len(rows), len(columns)
    diagonal = np.arange(m)
    B = sp.csc_array((np.r_[terms[used], np.ones(m)], (np.r_[row_of, diagonal], np.r_[column_of, n + diagonal])))
    form = Form(
        B.indptr.astype(np.int32), B.indices.astype(np.int32), B.data, np.zeros(m), np.zeros(n + m), np.zeros(0), 0
    )
    solver = NewtonSolver(form, analyse(form))
    solver.factor(np.r_[np.ones(n), np.full(m, DAMPING)])
    u, step, residual, unused = np.ones(m), np.empty(m), np.empty(n + m), np.empty(n + m)
    for _ in range(SWEEPS):
        form.multiply_transposed(u, residual)
        residual[n:] = 0.0
        solver.solve(form.b, residual, unused, step)
        u -= step
    factors = np.ones(system.rows)
    factors[rows] = u
    return factors
