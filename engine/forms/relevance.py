"""Which settings apply to the data and the other settings that a form holds."""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from engine.core.errors import InputError
from engine.data.panel import members
from engine.forms.settings import Form


def form_state(form: type[Form], texts: Mapping[str, str], chosen: Mapping[str, Sequence[Any]]) -> SimpleNamespace:
    """What a rule is given. A text that is not valid counts as the default."""
    values = {}
    for name, described in form.describe().items():
        values[name] = described.default
        with contextlib.suppress(InputError, KeyError):
            values[name] = described.parse(texts[name])
    # The series of a panel have one step.
    steps = {members(item)[0].step for items in chosen.values() for item in items}
    return SimpleNamespace(**values, **chosen, time_steps=steps)


def idle_settings(form: type[Form], state: SimpleNamespace, kept: Collection[str] = ()) -> set[str]:
    """Those that do not apply. The rules of the others see each at its default, unless it is `kept`."""
    described = form.describe()
    rules = {name: setting.applies for name, setting in described.items() if setting.applies}
    state = SimpleNamespace(**vars(state))
    idle: set[str] = set()
    while more := {name for name, applies in rules.items() if name not in idle and not applies(state)}:
        idle |= more
        for name in more.difference(kept):
            setattr(state, name, described[name].default)
    return idle
