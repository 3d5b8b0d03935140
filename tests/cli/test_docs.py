import re
import shlex
from pathlib import Path

import pytest

from inroad.cli import inroad, main
from inroad.cli.common import Exit

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/command.md").read_text()


@pytest.fixture(autouse=True)
def examples(folder):
    (folder / "examples").symlink_to(ROOT / "examples")


def test_the_commands_on_the_page_run():
    lines = re.findall(r"^inroad (.*)$", PAGE, re.MULTILINE)
    assert lines
    for line in lines:
        assert main(shlex.split(line)) == (Exit.no_optimum if "shortage" in line else Exit.solved), line


def test_the_page_has_every_option_and_exit_code():
    for name in ("solve", "check", "info", "convert"):
        for option in inroad.commands[name].params:
            if option.param_type_name == "option":
                assert any(f"`{word}" in PAGE for word in option.opts + option.secondary_opts), option.opts
    assert re.findall(r"^\| (\d+) \|", PAGE, re.MULTILINE) == [str(code) for code in Exit]


def test_the_sweep_on_the_page_of_batches_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/batches.md").read_text(), re.DOTALL)[1], {})
    low, usual, high = map(float, capsys.readouterr().out.split())
    assert low < usual < high
    assert usual == pytest.approx(8535)
