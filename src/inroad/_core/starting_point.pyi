from inroad._core.form import Iterate
from inroad._core.newton import NewtonSolver

def mehrotra_start(solver: NewtonSolver, point: Iterate) -> None: ...
