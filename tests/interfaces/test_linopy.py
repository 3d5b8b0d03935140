import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest

import inroad
from inroad.interfaces.linopy import optimize, solve
from tests.interfaces.cases import INFEASIBLE, INTEGER, UNBOUNDED, close, each_sense, generic


def build(lp):
    model = linopy.Model()
    columns, rows = pd.RangeIndex(lp.c.size, name="column"), pd.RangeIndex(lp.A.shape[0], name="row")
    x = model.add_variables(
        pd.Series(lp.lower, columns), pd.Series(lp.upper, columns), name="x", integer=bool(lp.integer.any())
    )
    activity = (x * pd.DataFrame(lp.A.toarray(), rows, columns)).sum("column")
    equal = lp.row_lower == lp.row_upper
    for sign, sides, kept in (("<=", lp.row_upper, ~equal), (">=", lp.row_lower, ~equal), ("=", lp.row_lower, equal)):
        if (mask := pd.Series(kept & np.isfinite(sides), rows)).any():
            model.add_constraints(activity, sign, pd.Series(sides, rows).where(mask, 0), mask=mask)
    model.add_objective((x * pd.Series(lp.c, columns)).sum(), sense="max" if lp.maximize else "min")
    return model


def highs(model, **options):
    return model.solve("highs", io_api="direct", output_flag=False, **options)


def outcome(model):
    arrays = [each.solution for _, each in model.variables.items()]
    arrays += [each.dual for _, each in model.constraints.items()]
    return np.concatenate([[model.objective.value], *(array.values.ravel() for array in arrays)])


def assert_same(ours, theirs):
    assert solve(ours) == highs(theirs) == ("ok", "optimal")
    np.testing.assert_allclose(outcome(ours), outcome(theirs), atol=1e-6)


@each_sense
def test_values_and_duals_agree_with_highs(lp):
    assert_same(build(lp), build(lp))


@pytest.mark.filterwarnings("ignore:Variable .x. has absent slots")
def test_masked_and_removed_parts_keep_the_rest_in_place():
    def ragged():
        model, index = linopy.Model(), pd.RangeIndex(3, name="i")
        model.add_variables(0, 1, coords=[index], name="removed")
        x = model.add_variables(0, 9, coords=[index], name="x", mask=pd.Series([True, False, True], index))
        model.add_constraints(x.sum() >= 100, name="removed")
        model.add_constraints(x.sum() <= 12, name="total")
        model.add_objective((x * pd.Series([1, 2, 3], index)).sum(), sense="max")
        model.remove_constraints("removed")
        model.remove_variables("removed")
        return model

    assert_same(ragged(), ragged())


def test_a_model_without_constraints():
    model = linopy.Model()
    model.add_objective(2 * model.add_variables(1, 3))
    assert (solve(model), model.objective.value) == (("ok", "optimal"), close(2))


@pytest.mark.parametrize(
    ("lp", "options", "end"),
    [
        (INFEASIBLE, {}, ("warning", "infeasible")),
        (UNBOUNDED, {}, ("warning", "unbounded")),
        (generic(), {"time_limit": 0.0}, ("ok", "time_limit")),
        (generic(), {"ipm_iteration_limit": 1}, ("ok", "iteration_limit")),
    ],
)
def test_other_ends_agree_with_highs(lp, options, end):
    model = build(lp)
    assert solve(model, **options) == highs(model, **options, solver="ipm" if options else "simplex") == end


def test_a_failed_solve_leaves_no_old_solution():
    model = build(generic())
    solve(model)
    model.add_constraints(model.variables["x"].at[0] <= -1e3)
    assert solve(model) == ("warning", "infeasible")
    assert np.isnan(model.objective.value)
    assert "solution" not in model.variables["x"].data


def test_integers_are_refused_unless_relaxed():
    model = build(INTEGER)
    with pytest.raises(inroad.InputError, match="relax"):
        solve(model)
    solve(model, relax=True)
    assert model.objective.value == close(2.8)


def test_a_relaxed_semi_continuous_variable_may_be_zero():
    model = linopy.Model()
    model.add_objective(1 * model.add_variables(2, 5, semi_continuous=True))
    with pytest.raises(inroad.InputError, match="relax"):
        solve(model)
    solve(model, relax=True)
    assert model.objective.value == close(0)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda model, x: model.add_objective((x * x).sum(), overwrite=True), "quadratic"),
        (lambda model, x: model.add_sos_constraints(x, 1, "column"), "SOS"),
        (
            lambda model, x: model.add_indicator_constraints(model.add_variables(binary=True), 1, x.sum() <= 1),
            "indicator",
        ),
    ],
)
def test_what_is_not_linear_is_refused(change, named):
    model = build(INTEGER)
    change(model, model.variables["x"])
    with pytest.raises(inroad.InputError, match=named):
        solve(model, relax=True)


def grid():
    """Three buses in a ring, with a congested line, and wind to be built."""
    network = pypsa.Network()
    network.set_snapshots(range(4))
    network.add("Bus", ["a", "b", "c"])
    network.add("Line", ["ab", "bc", "ca"], bus0=["a", "b", "c"], bus1=["b", "c", "a"], x=0.1, s_nom=[99, 99, 40])
    network.add("Generator", ["coal", "gas"], bus=["a", "c"], p_nom=200, marginal_cost=[20, 70])
    network.add(
        "Generator", "wind", bus="b", p_nom=5, p_nom_extendable=True, capital_cost=45, p_max_pu=[0.9, 0.2, 0.45, 1]
    )
    network.add("Load", "town", bus="c", p_set=[50, 120, 90, 999])
    return network


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_pypsa_network_agrees_with_highs():
    def cap_wind(network, snapshots):
        assert snapshots.equals(network.snapshots[:3])
        network.model.add_constraints(network.model["Generator-p_nom"] <= 30, name="cap")

    ours, theirs = grid(), grid()
    assert optimize(ours, [0, 1, 2], extra_functionality=cap_wind) == ("ok", "optimal")
    theirs.optimize([0, 1, 2], extra_functionality=cap_wind, solver_name="highs", output_flag=False)
    assert ours.objective == close(theirs.objective)
    assert ours.generators.p_nom_opt["wind"] == close(30)
    for table in (lambda n: n.generators_t.p, lambda n: n.lines_t.p0, lambda n: n.buses_t.marginal_price):
        np.testing.assert_allclose(table(ours), table(theirs), atol=1e-4)
