"""What a file or a series holds, as a Result."""

from engine.inspection.overview import describe_series, list_series

__all__ = ["describe_series", "list_series"]
