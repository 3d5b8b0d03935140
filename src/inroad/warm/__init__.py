"""What `Solver` keeps from one solve for the next, and how it starts from that."""

from inroad.warm.setup import Reuse

__all__ = ["Reuse"]
