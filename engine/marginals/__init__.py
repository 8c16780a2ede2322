"""Distributions of one variable. Every family broadcasts over its parameters as well as its arguments."""

from engine.marginals.base import Marginal
from engine.marginals.families import FAMILIES

__all__ = ["FAMILIES", "Marginal"]
