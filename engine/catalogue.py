"""The analyses, in the order of their tabs. Listing one here gives it a tab and a subcommand."""

from engine.drought.analysis import DROUGHT

ANALYSES = (DROUGHT,)
