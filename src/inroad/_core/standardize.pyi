from inroad._core.form import Form
from inroad._core.team import Team
from inroad.arrays import Indices, Vector

def standardize(
    c: Vector,
    indptr: Indices,
    indices: Indices,
    data: Vector,
    row_lower: Vector,
    row_upper: Vector,
    lower: Vector,
    upper: Vector,
    offset: float,
    team: Team,
) -> tuple[Form, Indices, Vector, Vector, Vector]:
    """The form; the origin and scale of each of its columns; the anchor of each of (x, Ax); and the row scales."""
