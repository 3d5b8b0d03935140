"""How messages refer to a row or a column."""

from inroad.model import Model


def label(model: Model, kind: str, index: int) -> str:
    """`row 'demand'`, or `row 3` in a model without names. `kind` is "row" or "column"."""
    names = model.row_names if kind == "row" else model.column_names
    return f"{kind} {names[index]!r}" if names else f"{kind} {index}"
