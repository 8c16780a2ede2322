"""The distribution of one variable, and its return levels."""

from engine.frequency.analysis import MarginalInputs, MarginalSettings, run

__all__ = ["MarginalInputs", "MarginalSettings", "run"]
