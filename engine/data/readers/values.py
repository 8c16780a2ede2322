"""From cells to numbers: the decimal mark, quality marks, and codes for missing values."""

import math
import re
from collections.abc import Sequence

import numpy as np

from engine.data.readers.cells import Cells, is_blank, is_trace, number_parts
from engine.data.readers.vocabulary import unit_in
from engine.messages import Notice, counted, listed, quoted
from engine.numerics import Array


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    # Thousands in threes, or in the Indian way (12,34,567).
    whole = rf"\d*|[1-9]\d{{0,2}}([{group} ']\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    return re.compile(rf"[+-]?({whole})({decimal}\d*)?([eE][+-]?\d+)?")


_GRAMMARS = {".": _grammar(r"\.", ","), ",": _grammar(",", r"\.")}
_OTHER = {".": ",", ",": "."}
_NEGATIVE_CODE = re.compile(r"-(99+0*(\.9+)?|8888+|32768|32767)")
_POSITIVE_CODE = re.compile(r"999+(\.9+)?|8888+|32767")


def _digits(column: Cells) -> dict[str, str]:
    """The digits of each distinct cell that holds a number."""
    return {text: parts[0] for text in column.texts if (parts := number_parts(text))}


def _proof(column: Cells) -> dict[str, str]:
    """Each decimal mark that some cell cannot do without, and that cell."""
    proof: dict[str, str] = {}
    for text, digits in _digits(column).items():
        marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(digits)]
        if len(marks) == 1:
            proof.setdefault(marks[0], text)
    return proof


def _unproven_mark(columns: Sequence[Cells], separator: str) -> str:
    """The decimal mark where every cell reads both ways, as 1,234 and 1.234 do."""
    cells = [(column, text, digits) for column in columns for text, digits in _digits(column).items()]
    marked = [cell for cell in cells if re.search("[.,]", cell[2])]
    if not marked:
        return "."
    column, text, digits = marked[0]
    mark = "." if "." in digits else ","
    # Thousands marks leave the values below 1,000 bare, so a point in every cell but 0 is a decimal point.
    bare = any("." not in digits and digits != "0" for _, _, digits in cells)
    if mark == "." and (separator == "," or (separator != ";" and not bare)):
        return "."
    # Beside commas that separate cells, a decimal comma would not be the computer's own.
    if mark == separator == "," and len(marked) < len(cells):
        return "."
    raise column.fault(
        column.first_row_with(text),
        f"could be {digits.replace(mark, '')} or a number near {digits.split(mark)[0]}, and no other cell shows which. "
        "Save the file without thousands marks, or with another number of decimals.",
    )


def decimal_marks(columns: Sequence[Cells], separator: str) -> list[str]:
    """Each column's decimal mark: the one that its own cells prove, or else the rest of the file."""
    proofs = [_proof(column) for column in columns]
    for column, proof in zip(columns, proofs, strict=True):
        if len(proof) == 2:
            first, second = sorted(map(column.first_row_with, proof.values()))
            raise column.fault(
                second,
                f"and {quoted(column.cell(first))} on line {column.lines[first]} use different decimal marks. "
                "Use one throughout.",
            )
    proven = {mark for proof in proofs for mark in proof}
    unproven = [column for column, proof in zip(columns, proofs, strict=True) if not proof]
    fallback = proven.pop() if len(proven) == 1 else _unproven_mark(unproven, separator)
    return [next(iter(proof), fallback) for proof in proofs]


def read_numbers(column: Cells, mark: str) -> Array:
    """The column's values, with NaN for blanks and 0 for a trace."""
    removed = str.maketrans({_OTHER[mark]: None, " ": None, "'": None, mark: "."})

    def value(text: str) -> float:
        if is_blank(text) or is_trace(text):
            return 0.0 if is_trace(text) else math.nan
        parts = number_parts(text)
        if (
            parts
            and _GRAMMARS[mark].fullmatch(parts[0])
            and math.isfinite(number := float(parts[0].translate(removed)))
        ):
            return number
        raise column.fault(column.first_row_with(text), "is not a number. Correct it, or leave the cell empty.")

    return column.each(value, float)


def _suffixes(column: Cells) -> dict[str, str]:
    return {parts[1]: text for text in reversed(column.texts) if (parts := number_parts(text)) and parts[1]}


def unit_of(columns: Sequence[Cells]) -> str:
    """The one unit that these columns' headings or cells state, if any."""
    stated = next((column.unit for column in columns if column.unit), "")
    for column in columns:
        for suffix, text in _suffixes(column).items():
            if unit_in(suffix) and (stated := stated or suffix).casefold() != suffix.casefold():
                raise column.fault(column.first_row_with(text), f"is not in {stated}, as other values are.")
    return stated


def marks_note(columns: Sequence[Cells]) -> list[Notice]:
    """What was done with traces and quality marks."""
    notes = []
    if traces := sum(int(column.each(is_trace).sum()) for column in columns):
        notes.append(Notice("traces", f"The file has {counted(traces, 'trace')} of rain, read as 0."))
    if marks := {suffix for column in columns for suffix in _suffixes(column) if not unit_in(suffix)}:
        notes.append(
            Notice(
                "quality_marks",
                f"Values marked {listed(sorted(marks))} were read without the mark. See the provider's notes for "
                "what it means; such values are often estimates.",
            )
        )
    return notes


def without_codes(values: Array) -> tuple[Array, list[Notice]]:
    """Blank the codes for missing values, such as -99.9 or 9999, that lie far outside the other values."""
    extreme = np.unique(values[np.abs(values) >= 99]).tolist()
    coded = [
        v for v in extreme if abs(v) >= 1e20 or (_NEGATIVE_CODE if v < 0 else _POSITIVE_CODE).fullmatch(f"{v:.10g}")
    ]
    if not coded:
        return values, []
    others = values[~np.isnan(values) & ~np.isin(values, coded)]
    lowest, highest = others.min(initial=0), others.max(initial=0)
    codes = [code for code in coded if code < 1.5 * lowest or code > 3 * highest]
    notes = []
    if codes:
        text = f"{listed(f'{code:.10g}' for code in codes)} was taken as a code for a missing value"
        notes.append(Notice("missing_code", f"{text}, in {counted(int(np.isin(values, codes).sum()), 'place')}."))
    if doubtful := [code for code in coded if code not in codes and not lowest <= code <= highest]:
        notes.append(
            Notice(
                "possible_code",
                f"{listed(f'{code:.10g}' for code in doubtful)} was kept as a value, but looks like a code for a "
                "missing one. If it is, it distorts every result: empty those cells.",
            )
        )
    return np.where(np.isin(values, codes), np.nan, values), notes
