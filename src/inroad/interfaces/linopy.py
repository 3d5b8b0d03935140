"""Inroad for linopy, `solve(model)`, and for PyPSA, `optimize(network)`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inroad import InputError, Model, Result, Status
from inroad.interfaces._shared import is_nearly_optimal, keywords, needs, solve_with

with needs("linopy"):
    import linopy
    from linopy import constants

__all__ = ["optimize", "solve"]

_CONDITIONS = {
    Status.optimal: "optimal",
    Status.infeasible: "infeasible",
    Status.unbounded: "unbounded",
    Status.time_limit: "time_limit",
    Status.iteration_limit: "iteration_limit",
    Status.interrupted: "user_interrupt",
    Status.stalled: "other",
}


def solve(model: linopy.Model, **options: Any) -> tuple[str, str]:
    """Stand in for `model.solve()`: write the primal and dual values into the model.

    The options are the keywords of `inroad.solve`. Returns linopy's status and termination condition.
    """
    _require_linear(model)
    matrices = model.matrices
    result = solve_with(_model(matrices, maximize=model.objective.sense == "max"), keywords(options))

    status = constants.Status.from_termination_condition(_condition(result))
    status.legacy_status = result.message
    solution = constants.Solution()
    if status.is_ok:
        primal = _by_label(result.x, matrices.vlabels, (variable for _, variable in model.variables.items()))
        dual = _by_label(result.row_duals, matrices.clabels, (rows for _, rows in model.constraints.items()))
        solution = constants.Solution(primal, dual, result.objective)
    model.reset_solution()
    model.solver = None
    ending: tuple[str, str] = model.assign_result(constants.Result(status, solution, solver_name="inroad"))
    return ending


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    extra_functionality: Callable[[Any, Any], object] | None = None,
    assign_all_duals: bool = False,
    solver_options: Mapping[str, Any] | None = None,
    model_kwargs: Mapping[str, Any] | None = None,
    **building: Any,
) -> tuple[str, str]:
    """Stand in for PyPSA's `network.optimize()`: build the model, solve it, and write the results into the network.

    `solver_options` are the keywords of `inroad.solve`. Further keywords go to `network.optimize.create_model`.
    """
    from pypsa.common import as_index

    snapshots = as_index(network, snapshots, "snapshots")
    model = network.optimize.create_model(snapshots, **building, **(model_kwargs or {}))
    if extra_functionality is not None:
        extra_functionality(network, snapshots)
    status, condition = solve(model, **(solver_options or {}))
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
    return status, condition


def _require_linear(model: linopy.Model) -> None:
    if model.objective.is_quadratic:
        raise InputError("Inroad solves linear programs only, and the objective is quadratic")
    for kind, members in (("an SOS", model.variables.sos), ("an indicator", model.indicator_constraints)):
        for name in members:
            raise InputError(f"Inroad solves linear programs only, and {name!r} has {kind} constraint")


def _model(matrices: Any, maximize: bool) -> Model:
    may_be_zero = matrices.vtypes == "S"
    return Model(
        matrices.c,
        matrices.A,
        np.where(matrices.sense == "<", -np.inf, matrices.b),
        np.where(matrices.sense == ">", np.inf, matrices.b),
        np.where(may_be_zero, np.minimum(matrices.lb, 0), matrices.lb),
        np.where(may_be_zero, np.maximum(matrices.ub, 0), matrices.ub),
        maximize=maximize,
        integer=matrices.vtypes != "C",
    )


def _condition(result: Result) -> str:
    return "suboptimal" if is_nearly_optimal(result) else _CONDITIONS[result.status]


def _by_label(values: NDArray[np.float64], labels: Any, groups: Iterable[Any]) -> NDArray[np.float64]:
    """The values at the positions of their labels, and NaN for the labels that are masked or removed."""
    spread = np.full(max((group.range[1] for group in groups), default=0), np.nan)
    spread[labels] = values
    return spread
