"""Rules that say when a setting or an input applies.

A rule is given the form: each setting's value and each input's tuple of chosen items as attributes, and `time_steps`,
those of the items.
"""

from collections.abc import Callable
from typing import Any

Rule = Callable[[Any], bool]


def when(name: str, *values: Any) -> Rule:
    """That setting has one of these values."""
    return lambda form: getattr(form, name) in values


def unless(name: str, *values: Any) -> Rule:
    return lambda form: getattr(form, name) not in values


def given(*names: str) -> Rule:
    """One of these settings or inputs is not empty."""
    return lambda form: any(getattr(form, name) not in (None, (), "") for name in names)


def with_step(*steps: str) -> Rule:
    """A chosen series has one of these time steps, or none is chosen yet."""
    return lambda form: not form.time_steps or not form.time_steps.isdisjoint(steps)


def all_of(*rules: Rule) -> Rule:
    return lambda form: all(rule(form) for rule in rules)


def any_of(*rules: Rule) -> Rule:
    return lambda form: any(rule(form) for rule in rules)


DAILY = with_step("daily")
WITH_MONTHS = with_step("daily", "monthly")
DATED = with_step("daily", "monthly", "annual")
