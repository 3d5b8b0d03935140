import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import factory, results, util

import inroad
import inroad.interfaces.pyomo
from tests.interfaces.cases import (
    FLAT,
    INFEASIBLE,
    INTEGER,
    UNBOUNDED,
    close,
    dense_rows,
    dot,
    each_sense,
    generic,
    is_corner,
    or_none,
)

End = pyo.TerminationCondition


def build(lp):
    model = pyo.ConcreteModel()
    bounds = dict(enumerate(zip(or_none(lp.lower), or_none(lp.upper), strict=True)))
    model.x = pyo.Var(list(bounds), bounds=bounds, domain=pyo.Integers if lp.integer.any() else pyo.Reals)
    x = list(model.x.values())
    model.goal = pyo.Objective(expr=dot(lp.c, x) + lp.offset, sense=pyo.maximize if lp.maximize else pyo.minimize)
    model.rows = pyo.ConstraintList()
    for row, lower, upper in dense_rows(lp):
        model.rows.add(dot(row, x) == lower if lower == upper else (lower, dot(row, x), upper))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def outcome(model, name):
    answer = pyo.SolverFactory(name).solve(model)
    assert pyo.check_optimal_termination(answer)
    free = [x for x in model.x.values() if not x.fixed]
    duals = [model.dual[row] for row in model.rows.values() if row.active]
    bounds = [answer.problem.lower_bound, answer.problem.upper_bound]
    return [*bounds, *duals, *(x.value for x in free), *(model.rc[x] for x in free)]


@each_sense
def test_values_duals_and_reduced_costs_agree_with_highs(lp):
    assert outcome(build(lp), "inroad") == close(outcome(build(lp), "highs"))


def test_parameters_fixed_variables_and_inactive_rows_agree_with_highs():
    def changed():
        model = build(generic())
        model.shift = pyo.Param(initialize=0.25, mutable=True)
        model.rows.add(model.shift * model.x[0] + model.x[2] * model.x[1] + 3 <= 40 * model.shift)
        model.x[2].fix(model.x[2].lb)
        model.rows[4].deactivate()
        return model

    assert outcome(changed(), "inroad") == close(outcome(changed(), "highs"))


def test_loading_the_solution_later():
    model, reference = build(generic()), build(generic())
    answer = pyo.SolverFactory("inroad").solve(model, load_solutions=False)
    assert model.x[0].value is None
    model.solutions.load_from(answer)
    pyo.SolverFactory("highs").solve(reference)
    assert pyo.value(model.goal) == close(pyo.value(reference.goal))
    assert model.dual[model.rows[3]] == close(reference.dual[reference.rows[3]])


def test_the_new_solver_factory():
    model, reference = build(generic()), build(generic())
    ours, theirs = factory.SolverFactory("inroad").solve(model), factory.SolverFactory("highs").solve(reference)
    assert (ours.termination_condition, ours.solution_status) == (theirs.termination_condition, theirs.solution_status)
    assert ours.incumbent_objective == close(theirs.incumbent_objective)
    [dual] = ours.solution_loader.get_duals([model.rows[3]]).values()
    assert dual == close(reference.dual[reference.rows[3]])
    with pytest.raises(util.NoOptimalSolutionError):
        factory.SolverFactory("inroad").solve(build(INFEASIBLE))
    stopped = factory.SolverFactory("inroad").solve(
        model, time_limit=0, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    assert stopped.termination_condition == results.TerminationCondition.maxTimeLimit


@pytest.mark.parametrize("name", ["inroad", "highs"])
@pytest.mark.parametrize(
    ("lp", "keywords", "end"),
    [
        (INFEASIBLE, {}, End.infeasible),
        (UNBOUNDED, {}, End.unbounded),
        (generic(), {"timelimit": 0}, End.maxTimeLimit),
        (generic(), {"options": {"ipm_iteration_limit": 1}}, End.maxIterations),
    ],
)
def test_other_ends_agree_with_highs(name, lp, keywords, end):
    solver = pyo.SolverFactory(name, options={"solver": "ipm"} if end == End.maxIterations and name == "highs" else {})
    assert solver.solve(build(lp), load_solutions=False, **keywords).solver.termination_condition == end


@pytest.mark.parametrize("name", ["inroad", "highs"])
def test_no_infeasible_point_is_loaded(name):
    model = build(INFEASIBLE)
    with pytest.raises(util.NoFeasibleSolutionError):
        pyo.SolverFactory(name).solve(model)
    assert model.x[0].value is None


def test_crossover_is_on_unless_turned_off():
    model, solver = build(FLAT), pyo.SolverFactory("inroad")
    solver.solve(model)
    assert is_corner(model.x[:].value)
    solver.options.update({"crossover": False, "presolve": False})
    solver.solve(model)
    assert min(model.x[:].value) > 0.01


def test_a_model_without_objective_and_a_variable_without_effect():
    model = pyo.ConcreteModel()
    model.x, model.idle, model.unused = pyo.Var(), pyo.Var(bounds=(1, 1)), pyo.Var()
    model.block = pyo.Block()
    model.block.row = pyo.Constraint(expr=2 * model.x + 0 * model.idle == 3)
    assert pyo.check_optimal_termination(pyo.SolverFactory("inroad").solve(model))
    assert (model.x.value, model.idle.value, model.unused.value) == (close(1.5), 1, None)


def test_a_row_of_fixed_variables_still_counts():
    model = build(FLAT)
    model.x[0].fix(1)
    model.rows.add(model.x[0] >= 2)
    answer = pyo.SolverFactory("inroad").solve(model, load_solutions=False)
    assert answer.solver.termination_condition == End.infeasible


def test_only_tee_prints(capfd):
    pyo.SolverFactory("inroad").solve(build(generic()))
    assert capfd.readouterr() == ("", "")
    pyo.SolverFactory("inroad").solve(build(generic()), tee=True)
    assert "optimal" in capfd.readouterr().out.lower()


def test_integers_are_refused_unless_relaxed():
    model = build(INTEGER)
    with pytest.raises(inroad.InputError, match=r"'x\[\d\]' is an integer variable.*relax"):
        pyo.SolverFactory("inroad").solve(model)
    pyo.SolverFactory("inroad").solve(model, options={"relax": True})
    assert pyo.value(model.goal) == close(2.8)


@pytest.mark.parametrize(
    "extra",
    [
        lambda model: pyo.Constraint(expr=model.x[0] * model.x[1] <= 1),
        lambda model: pyo.Objective(expr=model.x[0] ** 2),
        lambda model: pyo.SOSConstraint(var=model.x, sos=1),
        lambda model: pyo.LogicalConstraint(expr=model.truth),
    ],
)
def test_what_is_not_linear_is_refused_by_name(extra):
    model = build(FLAT)
    model.goal.deactivate()
    model.truth = pyo.BooleanVar()
    model.extra = extra(model)
    with pytest.raises(util.IncompatibleModelError, match="'extra'"):
        pyo.SolverFactory("inroad").solve(model, options={"relax": True})
