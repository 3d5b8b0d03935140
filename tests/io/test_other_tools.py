"""Models written by other tools, here and now."""

import numpy as np
import pytest

import inroad
from tests.io.support import MPS, SMALL, assert_same, highs_with, inf, needs, run

pytestmark = pytest.mark.filterwarnings("ignore::inroad.io.FileWarning")
both_suffixes = pytest.mark.parametrize("suffix", ["mps", "lp"])


@pytest.fixture
def source(tmp_path):
    (path := tmp_path / "source.mps").write_text(MPS)
    return path


def assert_small(path, rows=SMALL.row_names, columns=SMALL.column_names, **changes):
    """The file holds the small model under these names, in any order."""
    model = inroad.read(path)
    assert model.A.shape == SMALL.A.shape
    i, j = list(map(model.row_index, rows)), list(map(model.column_index, columns))
    ordered = inroad.Model(
        *(model.c[j], model.A.toarray()[np.ix_(i, j)], model.row_lower[i], model.row_upper[i]),
        *(model.lower[j], model.upper[j], model.offset, model.maximize),
        integer=model.integer[j],
    )
    assert_same(ordered, SMALL.replace(**changes), names=False)


@both_suffixes
def test_highs(suffix, source, tmp_path):
    highs = highs_with(source)
    highs.changeObjectiveOffset(2.5)
    highs.setMaximize()
    highs.setInteger(1)
    highs.writeModel(str(path := tmp_path / f"model.{suffix}"))
    assert_small(path, offset=2.5, maximize=True, integer=[0, 1, 0])


@needs("glpsol")
@pytest.mark.parametrize("flag", ["--wmps", "--wfreemps", "--wlp"])
def test_glpk(flag, source, tmp_path):
    run("glpsol", "--mps", source, "--check", flag, tmp_path / "model")
    assert_small(tmp_path / "model")


@needs("clp")
@both_suffixes
def test_clp(suffix, source, tmp_path):
    run("clp", source, "-presolve", "off", "-export", path := tmp_path / f"model.{suffix}")
    assert_small(next(tmp_path.glob(path.name + "*")))


@both_suffixes
def test_pulp(suffix, tmp_path):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("small", pulp.LpMaximize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)
    x, y, z = variable("x", 0, 8), variable("y", -1, 6, cat="Integer"), variable("z")
    problem += 1.5 * x - 2 * y
    problem += x + y <= 1000, "cap"
    problem += 2 * x + z >= 3, "need"
    problem += y - 0.25 * z == 0, "mix"
    (problem.writeLP if suffix == "lp" else problem.writeMPS)(str(path := tmp_path / f"model.{suffix}"))
    assert_small(path, maximize=True, integer=[0, 1, 0])


@both_suffixes
def test_pyomo(suffix, tmp_path):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.v = v = pyomo.Var([0, 1, 2], bounds={0: (0, 8), 1: (-1, 6), 2: (None, None)})
    v[1].domain = pyomo.Integers
    model.cost = pyomo.Objective(expr=1.5 * v[0] - 2 * v[1], sense=pyomo.maximize)
    model.cap = pyomo.Constraint(expr=v[0] + v[1] <= 1000)
    model.need = pyomo.Constraint(expr=2 * v[0] + v[2] >= 3)
    model.mix = pyomo.Constraint(expr=v[1] - 0.25 * v[2] == 0)
    model.write(str(path := tmp_path / f"model.{suffix}"), io_options={"symbolic_solver_labels": True})
    rows, columns = ["c_u_cap_", "c_l_need_", "c_e_mix_"], ["v(0)", "v(1)", "v(2)"]
    assert_small(path, rows, columns, maximize=True, integer=[0, 1, 0])


@both_suffixes
def test_linopy(suffix, tmp_path):
    model = pytest.importorskip("linopy").Model()
    x, y, z = model.add_variables(0, 8), model.add_variables(-1, 6, integer=True), model.add_variables(-inf, inf)
    model.add_objective(1.5 * x - 2 * y)
    for constraint in (x + y <= 1000, 2 * x + z >= 3, y - 0.25 * z == 0):
        model.add_constraints(constraint)
    model.to_file(path := tmp_path / f"model.{suffix}")
    found = inroad.read(path)
    assert_small(path, sorted(found.row_names), sorted(found.column_names), integer=[0, 1, 0])
