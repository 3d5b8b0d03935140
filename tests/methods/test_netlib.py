"""A quick part of the benchmark."""

from statistics import median

import pytest

from benchmarks import methods
from benchmarks.sources import cases
from inroad.methods import NAMES
from tests.problems import needs_problems

pytestmark = needs_problems
# Between them: free variables, ranges, wide boxes, dependent rows, no interior, and bad scaling.
PROBLEMS = [
    *("afiro", "adlittle", "boeing2", "bore3d", "brandy", "capri", "e226"),
    *("grow7", "israel", "kb2", "scfxm1", "share1b", "stair", "vtp.base"),
]


@pytest.fixture(scope="module")
def loaded():
    return [(case, case.load()) for case in cases("netlib") if case.name in PROBLEMS]


@pytest.mark.parametrize("method", [*NAMES, "affine:search=plane"])
def test_every_method_solves_them(loaded, method):
    runs = {case.name: methods.run(case, model, method, 1e-6) for case, model in loaded}
    assert sorted(name for name, run in runs.items() if run.solved) == sorted(PROBLEMS)
    assert median(run.iterations for run in runs.values()) <= (30 if method == "gonzaga" else 45)


def test_the_benchmark_knows_a_false_verdict(loaded):
    case, model = loaded[0]
    assert methods.run(case._replace(optimum=1.001 * case.optimum), model, "affine", 1e-6).false
    assert methods.run(case._replace(status="infeasible", optimum=None), model, "affine", 1e-6).false


def test_the_benchmark_prints_its_table(capsys):
    assert methods.main(["netlib/afiro", "netlib/kb2", "--methods", "gonzaga", "--each"]) == 0
    rows = [[cell.strip() for cell in line.split("|")[1:4]] for line in capsys.readouterr().out.splitlines()]
    assert ["`gonzaga`", "2", "0"] in rows
