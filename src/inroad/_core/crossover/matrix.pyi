from inroad.arrays import Indices, Vector

class Matrix:
    rows: int
    variables: int
    scale: Vector
    def __init__(self, indptr: Indices, indices: Indices, data: Vector, rows: int) -> None: ...
