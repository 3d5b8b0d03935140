"""Read and write models, solutions and bases."""

from inroad.io.messages import FileWarning
from inroad.io.models import read

__all__ = ["FileWarning", "read"]
