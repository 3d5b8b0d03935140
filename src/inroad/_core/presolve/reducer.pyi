from collections.abc import Callable

from inroad.arrays import Indices, Vector

class Reducer:
    def __init__(
        self,
        c: Vector,
        indptr: Indices,
        indices: Indices,
        data: Vector,
        row_lower: Vector,
        row_upper: Vector,
        lower: Vector,
        upper: Vector,
        offset: float,
    ) -> None: ...
    def reduce(self, stop: Callable[[], object]) -> bool: ...
    def reduced(
        self,
    ) -> tuple[Indices, Indices, tuple[Vector, Indices, Indices, Vector, Vector, Vector, Vector, Vector, float]]: ...
    def proof(self) -> tuple[bool, Vector, Vector] | None: ...
    def restore(self, x: Vector, y: Vector, ray: bool) -> None: ...
    def carry_point(self, x: Vector) -> None: ...
    def carry_duals(self, y: Vector) -> None: ...
