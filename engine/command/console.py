"""Runs one command: reads its inputs, prints the answer, and writes the tables."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence

from engine.analysis import Analysis
from engine.command.parser import build_parser
from engine.data import read_file, read_series
from engine.inspection import list_series
from engine.log import explain
from engine.messages import InputError
from engine.progress import Progress
from engine.results import Result, Table, write_result
from engine.results.writers import console_text
from engine.settings import Settings


def _settings(kind: type[Settings], arguments: argparse.Namespace) -> Settings:
    return kind.from_text({name: text for name, text in vars(arguments).items() if name in kind.describe()})


def _inspect(arguments: argparse.Namespace) -> tuple[Result, Table]:
    period = _settings(Settings, arguments).period
    found = [read_series(arguments.file)] if "::" in arguments.file else read_file(arguments.file)
    inside = []
    for series in found:
        with contextlib.suppress(InputError):
            inside.append(series.within(period))
    result = list_series(inside or [found[0].within(period)])
    return result, result.tables["series"]


def _analyse(arguments: argparse.Namespace) -> tuple[Result, Table]:
    analysis: Analysis = arguments.analysis
    settings = _settings(analysis.settings, arguments)
    inputs = analysis.inputs(**{name: read_series(getattr(arguments, name)) for name in analysis.describe_inputs()})
    result = analysis.run(inputs, settings, Progress())
    return result, result.tables[analysis.main_table]


def _run(words: Sequence[str]) -> None:
    arguments = build_parser().parse_args(words)
    result, table = _inspect(arguments) if arguments.command == "inspect" else _analyse(arguments)
    if arguments.out is not None:
        write_result(result, arguments.out)
    for notice in result.warnings:
        print(f"Warning: {notice.text}", file=sys.stderr)
    print(f"{result.headline}\n\n{console_text(table)}" if len(table) else result.headline, flush=True)


def execute(words: Sequence[str]) -> int:
    """Run a command line, and return its exit code: 0, 2 for bad input, or 1 for a fault of the program."""
    for stream in (sys.stdout, sys.stderr):
        # A console's code page may lack the letters of a station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        _run(words)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has all it wants. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        print(f"Error: {explain(error)}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
