"""Four hybrid particle swarm scheduling papers, reproduced."""

from hpso._solve import solve
from hpso.jobshop.benchmarks import load

__version__ = "0.1.0"
__all__ = ["load", "solve"]
