"""Two analyses of one kind, on one plot and in one table."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.core.errors import InputError
from engine.core.notices import Notice
from engine.core.wording import listed, without_last_bracket
from engine.project.model import Outcome, Study
from engine.results import Column, Figure, Result, Section, Table
from engine.results.figures import Axis, Band, Bars, Boxes, Cloud, Contours, Layer, Line, Points, Tone, Zones

# Cool colours for the first analysis and warm ones for the second. Each has its main colour first.
_TONES = ((Tone.MODEL, Tone.GREEN, Tone.OBSERVED), (Tone.ACCENT, Tone.PURPLE, Tone.DRY))
_Overlaid = Line | Points | Band | Cloud | Bars | Contours | Boxes

Names = tuple[str, str]


def _is_reference(layer: Layer) -> bool:
    """A diagonal, a threshold or a class, which is the same for both."""
    return (isinstance(layer, Line) and layer.tone == Tone.MUTED) or (isinstance(layer, Zones) and layer.axis == "y")


def _is_same_reference(first: Layer, second: Layer) -> bool:
    if isinstance(first, Zones) and isinstance(second, Zones):
        return np.array_equal([first.low, first.high], [second.low, second.high])
    if isinstance(first, Line) and isinstance(second, Line):
        return np.array_equal(first.y, second.y, equal_nan=True)
    return False


def _is_aside(layer: Layer) -> bool:
    """A faint line beside the answer, such as one family of several. Those of two analyses would hide the answers."""
    return isinstance(layer, Line) and layer.thin and layer.dashed and layer.tone not in (Tone.MUTED, Tone.OBSERVED)


def _recoloured(layers: Sequence[Layer], name: str, side: int) -> Iterator[Layer]:
    """The layers of the first (0) or the second (1) analysis. Its lines stay apart from each other by colour."""
    tones = _TONES[side]
    layers = [layer for layer in layers if not _is_aside(layer)]
    line_tones = list(dict.fromkeys(layer.tone for layer in layers if isinstance(layer, Line)))
    for layer in layers:
        if not isinstance(layer, _Overlaid):
            continue
        tone = tones[line_tones.index(layer.tone) % len(tones)] if isinstance(layer, Line) else tones[0]
        if isinstance(layer, Boxes):
            layer = replace(layer, x=layer.x + (side - 0.5) * layer.width / 2, width=0.45 * layer.width)
        yield replace(layer, label=f"{name}: {layer.label}" if layer.label else "", tone=tone)


def _shared_label(labels: Sequence[str], names: Names) -> str:
    """'Value (mm)' for 'Galle (mm)' and 'Kandy (mm)', since the legend has the names."""
    unnamed = {
        f"Value{label.removeprefix(name)}" if label.startswith(name) else label
        for label, name in zip(labels, map(without_last_bracket, names), strict=True)
    }
    return unnamed.pop() if len(unnamed) == 1 else "; ".join(dict.fromkeys(labels))


def _shared_axis(first: Axis, second: Axis, names: Names) -> Axis:
    limits = None
    if first.limits and second.limits:
        limits = (min(first.limits[0], second.limits[0]), max(first.limits[1], second.limits[1]))
    return replace(first, label=_shared_label([first.label, second.label], names), limits=limits)


def _can_overlay(first: Figure, second: Figure) -> bool:
    axes = ((first.x, second.x), (first.y, second.y))
    have_same_axes = all((one.scale, one.names) == (other.scale, other.names) for one, other in axes)
    return have_same_axes and all(isinstance(layer, _Overlaid | Zones) for layer in (*first.layers, *second.layers))


def _compared_figures(first: Figure, second: Figure, names: Names) -> tuple[Figure, ...]:
    """One that has both, or else the two beside each other, as maps must be."""
    if not _can_overlay(first, second):
        return tuple(
            replace(figure, name=f"{figure.name}_{number}", title=f"{name}: {figure.title}")
            for number, (figure, name) in enumerate(zip((first, second), names, strict=True), 1)
        )
    shared = {
        one: other
        for one in filter(_is_reference, first.layers)
        for other in second.layers
        if _is_reference(other) and _is_same_reference(one, other)
    }
    layers = (
        *shared,
        *_recoloured([layer for layer in first.layers if layer not in shared], names[0], 0),
        *_recoloured([layer for layer in second.layers if layer not in shared.values()], names[1], 1),
    )
    title = "; ".join(dict.fromkeys([first.title, second.title]))
    return (
        replace(
            first,
            title=title,
            x=_shared_axis(first.x, second.x, names),
            y=_shared_axis(first.y, second.y, names),
            layers=layers,
            note="",
        ),
    )


def _named(column: Column, name: str, number: int) -> Column:
    named = copy.copy(column)
    named.name = f"{column.name}_{number}"
    named.label = f"{column.label}: {name}"
    return named


def _is_alike(first: Column, second: Column) -> bool:
    """Whether one can go under the other."""
    return first.is_number == second.is_number and first.values.dtype.kind + second.values.dtype.kind not in (
        "MU",
        "UM",
    )


def _stackable(column: Column, other: Column) -> Column:
    """With the words and the intervals that the other has, if only as blanks."""
    column = copy.copy(column)
    if other.shown_as and not column.shown_as:
        column.shown_as = tuple(column.shown(row) for row in range(len(column.values)))
    if other.limits is not None and column.limits is None:
        column.limits = np.full((2, len(column.values)), np.nan)
    return column


def _with_intervals_whole(pairs: Sequence[tuple[Column, Column]]) -> list[list[tuple[Column, Column]]]:
    """Each pair of columns alone, but the upper end of an interval with its lower end."""
    runs: list[list[tuple[Column, Column]]] = []
    for pair in pairs:
        if runs and (runs[-1][-1][0].name, pair[0].name) == ("low", "high"):
            runs[-1].append(pair)
        else:
            runs.append([pair])
    return runs


def _compared_table(first: Table, second: Table, names: Names) -> Table:
    """Column beside column if both have the same rows, and otherwise the second's rows under the first's."""
    others = {column.name: column for column in second.columns}
    pairs = [(column, others[column.name]) for column in first.columns if column.name in others]
    note = first.note if first.note == second.note else ""
    key, other_key = first.columns[0], second.columns[0]
    if key.name == other_key.name and np.array_equal(key.values, other_key.values):
        runs = _with_intervals_whole(pairs[1:])
        columns = [_named(pair[side], names[side], side + 1) for run in runs for side in (0, 1) for pair in run]
        return replace(first, columns=(key, *columns), note=note, located=None)
    pairs = [pair for pair in pairs if _is_alike(*pair)]
    parts = [
        [
            Column("analysis", "Analysis", np.full(len(table), names[side]), help="The analysis that the row is from."),
            *(_stackable(pair[side], pair[1 - side]) for pair in pairs),
        ]
        for side, table in enumerate((first, second))
    ]
    order = np.r_[first.shown_rows, len(first) + second.shown_rows]
    return replace(Table.stacked(first.name, first.title, parts, note), reading_order=order)


def _compared_section(section: Section, other: Result, names: Names) -> Section | None:
    figures = [
        compared
        for figure in section.figures
        if figure.name in other.figures
        for compared in _compared_figures(figure, other.figures[figure.name], names)
    ]
    tables = [
        _compared_table(table, other.tables[table.name], names)
        for table in section.tables
        if table.name in other.tables
    ]
    if not figures and not tables:
        return None
    return replace(section, figures=tuple(figures), tables=tuple(tables), text="", hint="", tool=None, stacked=False)


def _choices(outcome: Outcome) -> dict[str, str]:
    """The data and every setting, in words, by their labels."""
    choices = {}
    for key, wanted in outcome.inputs.describe().items():
        given = getattr(outcome.inputs, key)
        choices[wanted.label] = listed(item.name for item in (given if isinstance(given, tuple) else [given]) if item)
    for key, setting in outcome.settings.describe().items():
        text = setting.kind.format(getattr(outcome.settings, key))
        choices[setting.label] = getattr(setting.kind, "options", {}).get(text, text) or setting.kind.placeholder()
    return choices


def _differences(first: Outcome, second: Outcome, names: Names) -> Table:
    one = _choices(first)
    other = _choices(second)
    labels = [label for label in one if one[label] != other[label]]
    columns = (
        Column("setting", "Data or setting", np.array(labels, str), help="Only those that differ are listed."),
        Column("first", names[0], np.array([one[label] for label in labels], str), help="What the first one used."),
        Column("second", names[1], np.array([other[label] for label in labels], str), help="What the second one used."),
    )
    return Table("differences", "What differs", columns)


def _names(first: Outcome, second: Outcome) -> Names | None:
    """Where one thing alone differs, such as the station or the period, it names the two."""
    one = _choices(first)
    other = _choices(second)
    differing = [(one[label] or "None", other[label] or "None") for label in one if one[label] != other[label]]
    if len(differing) != 1:
        return None
    if not any(text.replace(".", "").isdecimal() for text in differing[0]):
        return differing[0]
    (label,) = (label for label in one if one[label] != other[label])
    return f"{label} {differing[0][0]}", f"{label} {differing[0][1]}"


def _under_name(name: str, text: str) -> str:
    return text if text.startswith(name) else f"{name}: {text}"


def _warnings(first: Outcome, second: Outcome, names: Names) -> Iterator[Notice]:
    units = [next((series.unit for series in outcome.inputs.all_series()), "") for outcome in (first, second)]
    if all(units) and units[0] != units[1]:
        yield Notice(
            "different_units",
            f"{names[0]} is in {units[0]} and {names[1]} in {units[1]}, so their amounts cannot be compared as they "
            "stand. Convert one series in the Data tab.",
        )
    for name, outcome in zip(names, (first, second), strict=True):
        yield from (replace(notice, text=_under_name(name, notice.text)) for notice in outcome.result.warnings)


def compare(first: Study, second: Study) -> Result:
    """The plots and tables that both results have, page by page."""
    if first.command != second.command:
        raise InputError("Only two analyses of the same kind can be compared.")
    if first.outcome is None or second.outcome is None:
        raise InputError(f"Run {(second if first.outcome else first).name} before comparing it.")
    names = _names(first.outcome, second.outcome) or (first.name, second.name)
    one = first.outcome.result
    other = second.outcome.result
    sections = filter(None, (_compared_section(section, other, names) for section in one.sections))
    return Result(
        headline="\n".join(map(_under_name, names, (one.headline, other.headline))),
        summary={},
        warnings=tuple(_warnings(first.outcome, second.outcome, names)),
        sections=(*sections, Section("What differs", tables=(_differences(first.outcome, second.outcome, names),))),
    )
