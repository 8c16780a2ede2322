"""The command line."""

from engine.command.console import execute

__all__ = ["execute"]
