"""The MPS basis file."""

from collections.abc import Iterator

import numpy as np

from inroad.errors import InputError
from inroad.io import mps
from inroad.io.source import File, name_of
from inroad.io.spelling import own_names, title
from inroad.io.target import save
from inroad.result import Result


def write_basis(result: Result, target: File) -> None:
    """Write the basis of a solve with `crossover=True` as an MPS basis file, to a path, a file object or "-"."""
    if not isinstance(result, Result):
        raise InputError(f"write_basis takes a Result and then the target, not {type(result).__name__}")
    save(target, _lines(result, name_of(target, "<stdout>")))


def _lines(result: Result, file: str) -> Iterator[str]:
    """Rows are basic and columns at their lower bound, unless a line says otherwise."""
    from inroad.crossover import BasisStatus

    model, basis = result.model, result.basis
    if basis is None:
        raise InputError("the result has no basis: that needs an optimal solve with crossover")
    # Names with spaces can only have come from a fixed-format file, which is the one to match.
    fixed = all(mps.FIXED.holds(name) for names in own_names(model) for name in names)
    rows, columns = (mps.FIXED if fixed else mps.FREE).names(model, file)
    yield f"NAME          {title(model)}".rstrip()
    leaving = np.flatnonzero(basis.rows != BasisStatus.basic)
    for column, row in zip(np.flatnonzero(basis.columns == BasisStatus.basic), leaving, strict=True):
        yield f" {'XU' if basis.rows[row] == BasisStatus.upper else 'XL'} {columns[column]:8}  {rows[row]}"
    for column in np.flatnonzero(basis.columns == BasisStatus.upper):
        yield f" UL {columns[column]:8}  _dummy_"  # Clp skips the line unless it has a second name
    yield "ENDATA"
