"""Inroad for Pyomo. Importing this module registers `SolverFactory("inroad")`."""

import datetime
import io
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from inroad import InputError, Model, Result, Status
from inroad.interfaces._shared import Rows, is_feasible, keywords, needs, solve_with

with needs("pyomo"):
    from pyomo import core
    from pyomo.common.collections import ComponentMap
    from pyomo.common.tee import TeeStream, capture_output
    from pyomo.common.timing import HierarchicalTimer
    from pyomo.contrib.solver.common import util
    from pyomo.contrib.solver.common.base import Availability, SolverBase
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
    from pyomo.contrib.solver.common.solution_loader import SolutionLoader
    from pyomo.core.staleflag import StaleFlagManager
    from pyomo.network import Port
    from pyomo.repn import generate_standard_repn
    from pyomo.repn.util import categorize_valid_components
    from pyomo.util.vars_from_expressions import get_vars_from_components

__all__ = ["Inroad"]

_CONDITIONS = {
    Status.optimal: TerminationCondition.convergenceCriteriaSatisfied,
    Status.infeasible: TerminationCondition.provenInfeasible,
    Status.unbounded: TerminationCondition.unbounded,
    Status.time_limit: TerminationCondition.maxTimeLimit,
    Status.iteration_limit: TerminationCondition.iterationLimit,
    Status.interrupted: TerminationCondition.interrupted,
    Status.stalled: TerminationCondition.minStepLength,
}
_UNDERSTOOD = {
    *(core.Block, core.Constraint, core.Objective, core.Var, core.Param, core.Expression),
    *(core.Set, core.RangeSet, core.Suffix, core.ExternalFunction, Port),
}


class _RefusalError(InputError, util.IncompatibleModelError):
    """A model that is no linear program."""


class _Translation(NamedTuple):
    """A Pyomo model as Inroad's, and the components behind its columns and rows."""

    model: Model
    variables: list[Any]
    constraints: list[Any]
    has_objective: bool


class Inroad(SolverBase):
    """A Pyomo solver for linear programs. Its options are the keywords of `inroad.solve`, and crossover is on."""

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", metadata.version("inroad"))[:3]))

    def solve(self, model: Any, **kwds: Any) -> Any:
        results = Results()
        results.timing_info.start_timestamp = datetime.datetime.now(datetime.UTC)
        start = time.perf_counter()
        config = self.config(value=kwds, preserve_implicit=True)
        timer = config.timer or HierarchicalTimer()
        general = {"time_limit": config.time_limit, "threads": config.threads or None, "verbose": bool(config.tee)}
        options = keywords({"crossover": True}, general, dict(config.solver_options.items()))

        with _timed(timer, "translate"):
            translation = _translate(model, relax=options.get("relax", False))
        log = io.StringIO()
        with _timed(timer, "optimize"), capture_output(TeeStream(log, *config.tee)) if config.tee else nullcontext():
            result = solve_with(translation.model, options)
        StaleFlagManager.mark_all_as_stale()

        _describe(results, result, translation.has_objective)
        results.solution_loader = _Loader(model, translation, result)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log.getvalue()
        if result.status != Status.optimal and config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError(f"{result.message} {util.NoOptimalSolutionError.default_message}")
        if config.load_solutions:
            if not is_feasible(result):
                raise util.NoFeasibleSolutionError(f"{result.message} {util.NoFeasibleSolutionError.default_message}")
            results.solution_loader.load_solution()
        results.timing_info.timer = timer
        results.timing_info.wall_time = time.perf_counter() - start
        return results


class _Loader(SolutionLoader):
    """Hands out the values of one solve, by Pyomo component."""

    def __init__(self, block: Any, translation: _Translation, result: Result) -> None:
        self._pyomo_model = block
        self._translation = translation
        self._result = result

    def get_number_of_solutions(self) -> int:
        return int(is_feasible(self._result))

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pair(ComponentMap, self._translation.variables, self._result.x, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pair(ComponentMap, self._translation.variables, self._result.reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return self._pair(dict, self._translation.constraints, self._result.row_duals, cons_to_load)

    def _pair(self, mapping: Any, components: list[Any], values: Any, wanted: Sequence[Any] | None) -> Any:
        if not is_feasible(self._result):
            raise util.NoSolutionError
        pairs = mapping(zip(components, values.tolist(), strict=True))
        return pairs if wanted is None else mapping((each, pairs[each]) for each in wanted if each in pairs)


@contextmanager
def _timed(timer: Any, phase: str) -> Iterator[None]:
    timer.start(phase)
    try:
        yield
    finally:
        timer.stop(phase)


def _translate(block: Any, relax: bool) -> _Translation:
    _, foreign = categorize_valid_components(block, active=True, valid=_UNDERSTOOD)
    for kind, members in foreign.items():
        raise _RefusalError(f"Inroad solves linear programs only, and {members[0].name!r} is a {kind.__name__}")

    # Taken from the expressions and not from their terms, so that a variable whose coefficient is 0 gets a value too.
    variables = list(
        get_vars_from_components(block, (core.Objective, core.Constraint), include_fixed=False, active=True)
    )
    positions = {id(variable): index for index, variable in enumerate(variables)}
    integer = [not variable.is_continuous() for variable in variables]
    if any(integer) and not relax:
        name = variables[integer.index(True)].name
        raise _RefusalError(f"{name!r} is an integer variable; the option relax=True solves the LP relaxation")

    def terms(component: Any, expression: Any) -> tuple[list[int], Sequence[float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise _RefusalError(f"Inroad solves linear programs only, and {component.name!r} is not linear")
        return [positions[id(variable)] for variable in form.linear_vars], form.linear_coefs, form.constant

    constraints = list(block.component_data_objects(core.Constraint, active=True))
    rows, row_lower, row_upper = Rows(), [], []
    for constraint in constraints:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        columns, coefficients, constant = terms(constraint, body)
        rows.add(columns, coefficients)
        row_lower.append(-np.inf if lower is None else lower - constant)
        row_upper.append(np.inf if upper is None else upper - constant)

    objective = util.get_objective(block)
    costs, offset = np.zeros(len(variables)), 0.0
    if objective is not None:
        columns, coefficients, offset = terms(objective, objective.expr)
        costs[columns] = coefficients

    model = Model(
        costs,
        rows.matrix(len(variables)),
        row_lower,
        row_upper,
        [variable.lb for variable in variables],
        [variable.ub for variable in variables],
        offset,
        maximize=objective is not None and objective.sense == core.maximize,
        integer=integer,
    )
    return _Translation(model, variables, constraints, objective is not None)


def _describe(results: Any, result: Result, has_objective: bool) -> None:
    results.termination_condition = _CONDITIONS[result.status]
    results.extra_info.iteration_count = result.iterations
    results.extra_info.inroad = result
    if not is_feasible(result):
        return
    optimal = result.status == Status.optimal
    results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
    if has_objective:
        results.incumbent_objective = result.model.c @ result.x + result.model.offset
        results.objective_bound = results.incumbent_objective if optimal else None


SolverFactory.register("inroad", doc="Inroad, an interior-point solver for linear programs")(Inroad)
