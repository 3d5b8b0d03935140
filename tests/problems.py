"""The public test problems, where they lie beside the checkout or in the folder named by INROAD_LP."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

import pytest

LP = Path(os.environ.get("INROAD_LP", Path(__file__).resolve().parents[2] / "shared" / "lp"))
needs_problems = pytest.mark.skipif(
    not (LP / "optima.csv").exists(), reason="the public test problems are not in ../shared/lp or $INROAD_LP"
)


class Entry(NamedTuple):
    name: str
    path: Path
    nonzeros: int
    optimum: float | None


def entries(folder, max_nonzeros=float("inf")):
    """The problems of one collection; none where the collections are absent."""
    if not (LP / "optima.csv").exists():
        return []
    with open(LP / "optima.csv", newline="") as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith(folder + "/")]
    return [
        Entry(
            Path(row["file"]).name.split(".mps")[0],
            LP / row["file"],
            int(row["nonzeros"]),
            float(row["optimum"]) if row["optimum"] else None,
        )
        for row in rows
        if int(row["nonzeros"]) <= max_nonzeros
    ]


def entry(folder, name):
    return next(found for found in entries(folder) if found.name == name)


def each(folder, max_nonzeros=float("inf")):
    """Run a test once per problem, given as `entry`; or skip it once, with the reason."""
    cases = [pytest.param(found, id=found.name) for found in entries(folder, max_nonzeros)]
    return pytest.mark.parametrize("entry", cases or [pytest.param(None, marks=needs_problems, id=folder)])
