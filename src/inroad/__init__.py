"""Inroad: an interior-point solver for large sparse linear programs."""

from importlib import import_module
from typing import Any

from inroad.errors import InputError
from inroad.model import Model
from inroad.result import Result
from inroad.status import Status

__all__ = ["InputError", "Model", "Result", "Status"]

_HOMES = {
    "solve": "inroad.pipeline",
    "verify": "inroad.report",
    "find_conflict": "inroad.conflict",
    "read": "inroad.io",
    "write": "inroad.io",
    "linprog": "inroad.interfaces.scipy",
    "Solver": "inroad.solver",
    "solve_many": "inroad.batch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'inroad' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
