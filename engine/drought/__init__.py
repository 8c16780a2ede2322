"""Drought events from the Standardized Precipitation Index, and their return periods."""

from engine.drought.analysis import run
from engine.drought.events import Events, find_events
from engine.drought.index import Spi, standardize
from engine.drought.settings import DroughtInputs, DroughtSettings

__all__ = ["DroughtInputs", "DroughtSettings", "Events", "Spi", "find_events", "run", "standardize"]
