import signal
import socket
import sys
import threading
import time

import pytest

from inroad import batch
from inroad.cli import many


def test_each_file_has_a_line_in_order_and_a_bad_one_loses_no_other(command):
    ran = command("solve plan.mps broken.mps shortage.lp whole.lp garden.lp")
    assert [line.split()[:2] for line in ran.out.splitlines()[1:6]] == [
        ["plan.mps", "optimal"],
        ["broken.mps", "error"],
        ["shortage.lp", "infeasible"],
        ["whole.lp", "error"],
        ["garden.lp", "optimal"],
    ]
    assert ran.out.endswith("5 models: 2 optimal, 2 error, 1 infeasible\n")
    first, second = ran.err.splitlines()
    assert first.startswith("error: broken.mps, line 5")
    assert second.startswith("error: whole.lp: ")


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("plan.mps garden.lp -j 3", 0),
        ("plan.mps shortage.lp -j 1", 3),
        ("plan.mps shortage.lp --max-iterations 1", 4),
        ("absent.lp shortage.lp", 2),
    ],
)
def test_the_exit_code_is_the_gravest(command, words, code):
    ran = command(f"solve --json {words}")
    assert ran.code == code
    assert [record["file"] for record in ran.records] == words.split()[:2]


def test_each_file_gets_its_own_outputs(command, folder):
    (folder / "out").mkdir()
    command("convert garden.lp beds.mps.gz")
    assert command("solve plan.mps beds.mps.gz -o out/{}.sol --basis out/{}.bas").code == 0
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["beds.bas", "beds.sol", "plan.bas", "plan.sol"]
    assert command("check garden.lp out/beds.sol").code == 0


def test_outputs_that_would_collide_are_refused(command):
    assert command("solve plan.mps garden.lp -o all.sol").refused("{}")
    assert command("solve plan.mps other/plan.lp -o {}.sol").refused("another output")


def test_ctrl_c_accounts_for_every_file(command, monkeypatch):
    def run(model, options, clock, run=batch.run):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        deadline = time.monotonic() + 10
        while clock.stop_reason() is None and time.monotonic() < deadline:
            time.sleep(0.001)
        return run(model, options, clock)

    monkeypatch.setattr(batch, "run", run)
    monkeypatch.setattr("inroad.cli.interrupts.ECHO_SECONDS", 60)
    ran = command("solve --json -j 1" + " plan.mps" * 9)
    assert ran.code == 4
    assert [record["status"] for record in ran.records] == ["interrupted"] * 9
    assert "residuals" in ran.records[0]
    assert "residuals" not in ran.records[-1]


def test_a_scheduler_solves_the_files(command):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        ran = command("solve plan.mps broken.mps garden.lp --json -o {}.sol --scheduler", cluster.scheduler_address)
        assert cluster.workers[0].state.executed_count == 2
    assert [record["objective"] for record in ran.records] == pytest.approx([8535, None, 34])
    assert command("check plan.mps plan.sol").code == 0


def test_a_scheduler_that_is_not_there_gets_one_line(command, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(many, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*deaf.getsockname())
        assert command("solve plan.mps --scheduler", address).refused(f"scheduler at {address}")


def test_a_scheduler_needs_dask(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert command("solve plan.mps --scheduler unused").refused("pip install distributed")
