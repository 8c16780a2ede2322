"""Whether record wet and dry seasons are becoming more likely: record equivalent draws (RED)."""

from engine.records.analysis import run as record_trends
from engine.records.settings import RecordInputs, RecordSettings

__all__ = ["RecordInputs", "RecordSettings", "record_trends"]
