"""The arithmetic and the layout that all the benchmarks share."""

import math
import os
import platform
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from time import perf_counter
from typing import TypeVar

T = TypeVar("T")

SHIFT = 0.01
"""Seconds added to each time in a geometric mean, so that the smallest problems do not decide it."""
BLAS_SETTINGS = ("OPENBLAS_CORETYPE", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")


def shifted_mean(values: Iterable[float], shift: float = SHIFT) -> float:
    """The geometric mean of value + shift, less the shift; NaN of nothing."""
    logs = [math.log(value + shift) for value in values]
    return math.exp(sum(logs) / len(logs)) - shift if logs else math.nan


def best_time(call: Callable[[], T], repeats: int = 5, budget: float = 0.5) -> tuple[float, T]:
    """The least time of up to `repeats` calls, and the last result. No call starts after `budget` seconds."""
    times: list[float] = []
    while True:
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
        if len(times) >= repeats or sum(times) >= budget:
            return min(times), result


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return "-"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table that is also readable as it stands."""
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def machine(packages: Iterable[str] = ("inroad", "highspy", "clarabel", "piqp", "numpy", "scipy")) -> dict[str, str]:
    """What a reader needs to know about where figures were measured."""
    facts = {"processor": _processor(), "cores": str(os.cpu_count()), "python": platform.python_version()}
    for package in packages:
        try:
            facts[package] = version(package)
        except PackageNotFoundError:
            facts[package] = "not installed"
    return facts | {name: os.environ.get(name, "unset") for name in BLAS_SETTINGS}


def describe(facts: dict[str, str]) -> str:
    return ", ".join(f"{name} {value}" for name, value in facts.items())


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
