import highspy
import pytest


@pytest.mark.parametrize("suffix", ["csv", "json", "sol"])
@pytest.mark.parametrize(
    ("model", "claim"), [("plan.mps", "optimal"), ("shortage.lp", "infeasible"), ("endless.lp", "unbounded")]
)
def test_our_own_files_verify(command, model, claim, suffix):
    command(f"solve {model} -o answer.{suffix}")
    ran = command(f"check {model} answer.{suffix} --json")
    assert (ran.code, ran.record["claim"], ran.record["verified"]) == (0, claim, True)


def test_a_file_from_highs_verifies_on_its_own_duals(command):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("plan.mps")
    highs.run()
    highs.writeSolution("highs.sol", 0)
    record = command("check plan.mps highs.sol --json").record
    assert (record["claim"], record["verified"], record["solved"]) == ("optimal", True, False)
    assert record["objective"] == pytest.approx(8535)


@pytest.mark.parametrize(
    ("text", "words", "code", "said"),
    [
        ("beans 2\nsquash 1", "", 0, "Optimality was not checked"),
        ("beans 6\nsquash 4", "--claim optimal", 0, "from a solve"),
        ("beans 2\nsquash 1", "--claim optimal", 5, "ends optimal, with the objective 34"),
        ("beans 5.9999\nsquash 4", "--claim optimal", 5, "objectives differ"),
        ("beans 5.9999\nsquash 4", "--claim optimal --tolerance 1e-4", 0, "optimal"),
        ("beans 2\nsquash 7", "", 5, "row 'shade' is 12, above"),
        ("# Objective value = 35\nbeans 6\nsquash 4", "", 5, "given as 35"),
    ],
)
def test_a_bare_point(command, folder, text, words, code, said):
    (folder / "point.sol").write_text(text)
    ran = command(f"check garden.lp point.sol {words}")
    assert ran.code == code
    assert said in ran.out


@pytest.mark.parametrize("suffix", ["json", "sol"])
def test_a_verdict_fails_on_a_model_where_it_is_false(command, folder, suffix):
    command(f"solve shortage.lp -o proof.{suffix}")
    (folder / "enough.lp").write_text((folder / "shortage.lp").read_text().replace("<= 25", "<= 30"))
    ran = command(f"check enough.lp proof.{suffix} --json")
    assert (ran.code, ran.record["claim"], ran.record["verified"]) == (5, "infeasible", False)


def test_a_stopped_solve_claims_no_more_than_its_point(command):
    command("solve plan.mps --max-iterations 1 -o early.json")
    assert command("check plan.mps early.json --json").record["claim"] == "feasible"


def test_bad_input(command, folder):
    (folder / "x.sol").write_text("x 1.5\n")
    assert command("check whole.lp x.sol").refused("--relax")
    assert command("check whole.lp x.sol --relax").code == 0
    assert command("check garden.lp x.sol").refused("x.sol")
    assert command("check garden.lp absent.sol").refused("absent.sol")
    assert command("check tie.lp x.sol --tolerance 0").refused("tolerance")
