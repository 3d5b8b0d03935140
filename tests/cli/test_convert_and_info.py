import lzma

import numpy as np
import pytest

import inroad


@pytest.mark.parametrize("words", ["copy.lp", "copy.mps.gz", "copy.txt --format fixed-mps"])
def test_convert_keeps_the_model(command, words):
    assert command(f"convert plan.mps {words}") == (0, "", "")
    original, copy = inroad.read("plan.mps"), inroad.read(words.split()[0])
    assert (copy.column_names, copy.row_names, copy.maximize) == (original.column_names, original.row_names, True)
    assert (copy.A != original.A).nnz == 0
    for part in ("c", "lower", "upper", "row_lower", "row_upper"):
        assert np.array_equal(getattr(copy, part), getattr(original, part))


def test_convert_compresses_and_prints(command, folder):
    command("convert garden.lp garden.mps.xz")
    printed = command("convert garden.lp - --format mps").out
    assert "COLUMNS" in printed
    assert lzma.decompress((folder / "garden.mps.xz").read_bytes()).decode() == printed


def test_convert_keeps_integers_unless_told(command):
    command("convert whole.lp kept.mps")
    command("convert whole.lp relaxed.mps --relax")
    assert inroad.read("kept.mps").integer.all()
    assert not inroad.read("relaxed.mps").integer.any()


def test_convert_warns_of_a_name_it_replaces(command):
    code, _, err = command("convert shortage.lp short.mps --format fixed-mps")
    assert code == 0
    assert all(line.startswith("warning: short.mps") for line in err.splitlines())
    assert "north_" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("broken.mps garden.lp", "line 5"),
        ("garden.lp garden.lp", "overwrite an input"),
        ("garden.lp garden.doc", "mps"),
        ("garden.lp -", "--format"),
    ],
)
def test_a_refused_conversion_touches_nothing(command, folder, words, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert command(f"convert {words}").refused(cause)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_info_counts_and_ranges(command):
    record = command("info plan.mps --json").record
    assert [record[key] for key in ("sense", "rows", "columns", "nonzeros")] == ["maximize", 8, 12, 22]
    assert record["row_kinds"] == {"equal": 4, "ranged": 0, "at_least": 0, "at_most": 4, "free": 0}
    assert record["column_kinds"] == {"fixed": 0, "boxed": 6, "bounded_below": 6, "bounded_above": 0, "free": 0}
    assert {part: tuple(span.values()) for part, span in record["ranges"].items()} == {
        "matrix": (1, 8, "chairs1, mkchair1", "wood1, mktable1"),
        "costs": (2, 160, "stchair", "sltable2"),
        "row_limits": (190, 320, "hours2", "wood1"),
        "bounds": (15, 60, "sltable1", "slchair2"),
    }
    assert record["warnings"] == []
    assert "8: 4 equal, 4 at most" in command("info plan.mps").out


def test_info_warns_with_the_place(command, folder):
    text = "Minimize\n x\nSubject To\n mix: 1e-10 x + 100 y >= 1\nBounds\n y <= 1e15\n 3 <= x <= 2\nEnd\n"
    (folder / "rough.lp").write_text(text)
    code, out, _ = command("info rough.lp")
    assert code == 0
    for warning in ("down to 1e-10 (at mix, x)", "entries span 12 orders", "reach 1e+15 (at y)", "column, first in x"):
        assert warning in out


def test_info_on_an_empty_model(command, folder):
    (folder / "empty.lp").write_text("Minimize\nSubject To\nEnd\n")
    assert command("info empty.lp").code == 0
    assert set(command("info empty.lp --json").record["ranges"].values()) == {None}
