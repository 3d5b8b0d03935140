"""Inroad as an optlang interface. For COBRApy: `model.solver = inroad.interfaces.optlang`.

optlang finds an interface's classes by their names in the module of its `Model`, so all five are defined here.
"""

import copy
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from inroad import InputError, Result, Status
from inroad.interfaces._shared import Series, keywords, needs

with needs("optlang"):
    from optlang import interface, matrix_interface, symbolics

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

_STATUSES = {
    Status.optimal: interface.OPTIMAL,
    Status.infeasible: interface.INFEASIBLE,
    Status.unbounded: interface.UNBOUNDED,
    Status.time_limit: interface.TIME_LIMIT,
    Status.iteration_limit: interface.ITERATION_LIMIT,
    Status.interrupted: interface.ABORTED,
    Status.stalled: interface.NUMERIC,
}
_TOLERANCE = 1e-8
_NOT_LINEAR = "Inroad solves linear programs only, and the objective is not linear"


class _Problem(matrix_interface.MatrixProblem):
    """The coefficients and the last solution, by name."""

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self._series = Series()
        self._built: tuple[Any, Any] = None, None

    def default_settings(self) -> None:
        super().default_settings()
        self.settings.update(time_limit=None, optimality_tolerance=_TOLERANCE, options={})

    def solve(self) -> None:
        self.reset()
        self.result = self.obj_value = None
        settings = self.settings
        general = {
            "crossover": True,
            "presolve": bool(settings["presolve"]),
            "verbose": settings["verbose"] > 0,
            "time_limit": settings["time_limit"],
            # optlang's is a limit on reduced costs, usually looser than the gap that a vertex is looked for from.
            "tolerance": min(settings["optimality_tolerance"], _TOLERANCE),
        }
        # The base class keeps names in sets, whose order, and with it the vertex found, would change from run to run.
        columns, rows = list(self.variable_lbs), list(self.constraint_lbs)
        options = keywords(general, settings["options"])
        self.result = result = self._series.solve(self._arguments(columns, rows), options)
        self.status, self.obj_value = result.status, result.objective
        self.primals = dict(zip(columns, result.x.tolist(), strict=True))
        self.vduals = dict(zip(columns, result.reduced_costs.tolist(), strict=True))
        self.cprimals = dict(zip(rows, result.row_activity.tolist(), strict=True))
        self.duals = dict(zip(rows, result.row_duals.tolist(), strict=True))

    def still_valid(self, A: Any, bounds: Any) -> bool:
        """`inroad.Solver` decides for itself what the last solution is good for."""
        return False

    def contents(self) -> dict[str, Any]:
        """A copy of the problem and its solution, without what is kept to speed up the next solve."""
        kept = {key: value for key, value in vars(self).items() if key not in ("result", "_series", "_built")}
        kept["settings"] = self.settings | {"options": dict(self.settings["options"])}
        return {key: value.copy() if isinstance(value, dict | set) else value for key, value in kept.items()}

    def _arguments(self, columns: list[str], rows: list[str]) -> dict[str, Any]:
        if any(self.obj_quadratic_coefs.values()):
            raise InputError(_NOT_LINEAR)
        return {
            "c": [self.obj_linear_coefs.get(name, 0.0) for name in columns],
            "A": self._matrix(columns, rows),
            "row_lower": [self.constraint_lbs[name] for name in rows],
            "row_upper": [self.constraint_ubs[name] for name in rows],
            "lower": [self.variable_lbs[name] for name in columns],
            "upper": [self.variable_ubs[name] for name in columns],
            "maximize": self.direction < 0,
            "integer": [name in self.integer_vars for name in columns],
            "row_names": rows,
            "column_names": columns,
        }

    def _matrix(self, columns: list[str], rows: list[str]) -> Any:
        entries = self.constraint_coefs
        source, matrix = self._built
        if source != (columns, rows, entries):
            column_at, row_at = ({name: index for index, name in enumerate(names)} for names in (columns, rows))
            positions = (
                np.array([row_at[row] for row, _ in entries], dtype=np.intp),
                np.array([column_at[column] for _, column in entries], dtype=np.intp),
            )
            values = np.fromiter(entries.values(), np.float64)
            matrix = sp.csc_array((values, positions), shape=(len(rows), len(columns)))
            self._built = (columns, rows, entries.copy()), matrix
        return matrix


class Variable(matrix_interface.Variable):
    """An optlang variable."""

    def __init__(
        self, name: str, lb: Any = None, ub: Any = None, type: str = "continuous", problem: Any = None, **kwargs: Any
    ) -> None:
        # The base class drops arguments that are given by position.
        super().__init__(name, lb=lb, ub=ub, type=type, problem=problem, **kwargs)

    @property
    def dual(self) -> Any:
        return None if self.problem is None else super().dual


class Constraint(matrix_interface.Constraint):
    """An optlang constraint. It must be linear."""

    def __init__(self, expression: Any, sloppy: bool = False, **kwargs: Any) -> None:
        super().__init__(expression, sloppy=sloppy, **kwargs)
        if not (sloppy or self.is_Linear):
            raise InputError(f"Inroad solves linear programs only, and the constraint {self} is not linear")

    @property
    def dual(self) -> Any:
        return None if self.problem is None else super().dual


class Objective(matrix_interface.Objective):
    """An optlang objective. It must be linear."""

    def __init__(self, expression: Any, sloppy: bool = False, **kwargs: Any) -> None:
        super().__init__(expression, sloppy=sloppy, **kwargs)
        if not (sloppy or self.is_Linear):
            raise InputError(_NOT_LINEAR)

    @property
    def value(self) -> float | None:
        value = super().value
        return None if value is None else float(value)

    @property
    def direction(self) -> str:
        return str(self._direction)

    @direction.setter
    def direction(self, value: str) -> None:
        interface.Objective.direction.fset(self, value)
        if self.problem is not None:
            self.problem._set_objective_direction(value)

    def set_linear_coefficients(self, coefficients: Mapping[Any, float]) -> None:
        super().set_linear_coefficients(coefficients)
        # Zeros would pile up in a sweep such as flux variability analysis.
        costs = self.problem.problem.obj_linear_coefs
        for variable in coefficients:
            if not costs[variable.name]:
                del costs[variable.name]

    def _get_expression(self) -> Any:
        # The base class leaves out the constant when it builds the expression anew.
        expired = self._expression_expired
        expression = super()._get_expression()
        if expired and not self._expression_expired and self.problem._objective_offset:
            self._expression = expression = expression + self.problem._objective_offset
        return expression


class Configuration(matrix_interface.Configuration):
    """optlang's settings, and in `options` any keyword of `inroad.solve`."""

    def __init__(self, presolve: bool | str = True, options: Mapping[str, Any] | None = None, **kwargs: Any) -> None:
        # A configuration cloned from another solver's names that solver's algorithms.
        tolerances = kwargs.pop("tolerances", {})
        super().__init__(presolve=presolve, **kwargs | {"lp_method": "auto", "qp_method": "auto"})
        if self.problem is not None:
            self.options = dict(options or {})
            for name in tolerances.keys() & self._tolerance_functions().keys():
                setattr(self.tolerances, name, tolerances[name])

    @property
    def options(self) -> dict[str, Any]:
        """Keywords of `inroad.solve`. They win over the other settings."""
        options: dict[str, Any] = self.problem.problem.settings["options"]
        return options

    @options.setter
    def options(self, value: Mapping[str, Any]) -> None:
        self.problem.problem.settings["options"] = dict(value)

    @property
    def timeout(self) -> float | None:
        """Seconds, or None for no limit. The base class has 0 for that, which GLPK would take at its word."""
        seconds: float | None = self.problem.problem.settings["time_limit"]
        return seconds

    @timeout.setter
    def timeout(self, value: float | None) -> None:
        if self.problem is not None:
            self.problem.problem.settings["time_limit"] = value


class Model(matrix_interface.Model):
    """An optlang model that Inroad solves, with crossover."""

    ProblemClass = _Problem
    status_map = _STATUSES
    _objective_offset = 0.0

    @classmethod
    def clone(cls, model: Any, use_json: bool = True, use_lp: bool = False) -> Any:
        """A copy of a model of any interface. The coefficients are taken as numbers, and no expression is rebuilt."""
        if type(model) is cls:
            return copy.copy(model)
        entries = {(row.name, name): value for row in model.constraints for name, value in _terms(row).items()}
        twin = cls(name=model.name, variables=[Variable.clone(variable) for variable in model.variables])
        twin.add(_empty_constraints((each.name, each.lb, each.ub) for each in model.constraints), sloppy=True)
        twin.objective = Objective.clone(model.objective, model=twin)
        twin.problem.constraint_coefs = entries
        twin.configuration = Configuration.clone(model.configuration, problem=twin)
        return twin

    @property
    def objective(self) -> Any:
        return self._objective

    @objective.setter
    def objective(self, value: Any) -> None:
        # An objective changed by `set_linear_coefficients` lives only in the problem that it is about to leave.
        if value is not self._objective:
            self._objective._get_expression()
            value._get_expression()
        matrix_interface.Model.objective.fset(self, value)

    def _get_constraint_values(self) -> Any:
        return super()._get_constraint_values() if self._constraints else []

    def _get_shadow_prices(self) -> Any:
        return super()._get_shadow_prices() if self._constraints else []

    def __getstate__(self) -> dict[str, Any]:
        # The base class would restore its own kinds of variables and constraints, and all of them continuous.
        self.update()
        return {
            "name": self.name,
            "variables": [(each.name, each.lb, each.ub, each.type) for each in self._variables],
            "constraints": [(each.name, each.lb, each.ub) for each in self._constraints],
            "objective": (self._objective.name, self._objective.direction, float(self._objective_offset)),
            "status": self._status,
            "problem": self.problem.contents(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        matrix_interface.Model.__init__(self, name=state["name"])
        self.add([Variable(*arguments) for arguments in state["variables"]])
        self.add(_empty_constraints(state["constraints"]), sloppy=True)
        name, direction, offset = state["objective"]
        self.objective = Objective(symbolics.Real(offset), name=name, direction=direction, sloppy=True)
        self._objective._expression_expired = True
        for key, value in state["problem"].items():
            setattr(self.problem, key, value)
        self.configuration.verbosity = self.problem.settings["verbose"]
        self._status = state["status"]


def _terms(constraint: Any) -> dict[str, float]:
    expression = constraint.expression
    terms = expression.as_coefficients_dict()
    if not all(term.is_Symbol for term in terms):
        terms = {term: value for term, value in expression.expand().as_coefficients_dict().items() if float(value)}
    if constraint.indicator_variable is not None or not all(term.is_Symbol for term in terms):
        raise InputError(f"Inroad solves linear programs only, and the constraint {constraint} is not linear")
    return {variable.name: float(value) for variable, value in terms.items()}


def _empty_constraints(constraints: Iterable[tuple[str, Any, Any]]) -> list[Constraint]:
    return [Constraint(symbolics.Zero, name=name, lb=lb, ub=ub, sloppy=True) for name, lb, ub in constraints]
