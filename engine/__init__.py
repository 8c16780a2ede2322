"""HydroCopula's computations. The public names are those in the `__all__` of each package."""

from engine.messages import InputError, Notice
from engine.progress import Cancelled, Progress

__version__ = "0.1.0"

__all__ = ["Cancelled", "InputError", "Notice", "Progress", "__version__"]
