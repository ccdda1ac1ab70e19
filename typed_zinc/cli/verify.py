"""`typed-zinc verify`, and the option `--verify` of other commands."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import Final

import click

from typed_zinc.certify import CHECKERS, Certificate, Verdict
from typed_zinc.certify.checkers import starting_early
from typed_zinc.certify.snapshot import Snapshot
from typed_zinc.certify.verifying import judge
from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.cli.parallel import in_parallel
from typed_zinc.cli.progress import progress
from typed_zinc.core.errors import ZincError
from typed_zinc.core.source import printable
from typed_zinc.machines import certificate_for
from typed_zinc.program import Program
from typed_zinc.system.process import report

_SOURCE_FOR_A_PROCESS: Final = 2_000


@click.command(
    "verify",
    short_help="Have a type checker judge a Python module, or compiled code.",
    epilog="Example: typed-zinc verify --no-typecheck --lang zinc -e 'Int(1); Add; Return'",
)
@takes_programs(many=True, optimisable=True)
@click.option("--checker", type=click.Choice(CHECKERS), default="mypy", show_default=True)
@click.option(
    "--machine",
    type=click.Choice(["zinc", "static-krivine"]),
    default="zinc",
    show_default=True,
    help="The typed embedding to compile for.",
)
def command(inputs: list[Input], checker: str, machine: str) -> None:
    """Have a type checker judge each file, and run nothing.

    A .py file is accepted if its `code` is a closed program, Code[Nil, Nil, T], and nothing in it
    escapes the type system. Any other program is compiled, and its emitted module is judged.
    """
    with starting_early(_processes_for(inputs) if checker == "mypy" else 0):
        prepared = _prepare(inputs, machine)
        subjects = [each for each in prepared if not isinstance(each, ZincError)]
        status = max([report(each) for each in prepared if isinstance(each, ZincError)], default=0)
        with progress(f"{checker} is checking", len(subjects)) as meter:
            verdicts = iter(judge(subjects, checker, meter.done.add) if subjects else ())
    for given, each in zip(inputs, prepared, strict=True):
        if isinstance(each, ZincError):
            click.echo(f"{printable(given.name)}: refused before {checker} was asked")
            continue
        _show_details(verdict := next(verdicts))
        click.echo(str(verdict))
        status = max(status, 0 if verdict.accepted else 1)
    sys.exit(status)


def _processes_for(inputs: Sequence[Input]) -> int:
    """A guess, made before anything is compiled, at how many processes mypy will be given."""
    sources = [given.name for given in inputs if not given.is_python and os.path.isfile(given.name)]
    return 1 + sum(map(os.path.getsize, sources)) // _SOURCE_FOR_A_PROCESS


def _prepare(inputs: Sequence[Input], machine: str) -> list[Certificate | Snapshot | ZincError]:
    """What the checker is to read for each input, or why there is nothing."""
    prepared: dict[Input, Certificate | Snapshot | ZincError] = {}
    prepared |= in_parallel(inputs, partial(_subject, machine=machine), "compiling")
    with progress("compiling", len(inputs)) as meter:
        for given in inputs:
            try:
                prepared[given] = prepared.get(given) or _subject(given, machine)
            except ZincError as error:
                prepared[given] = error.within(given.name)
            meter.done.add(given)
    return [prepared[given] for given in inputs]


def _subject(given: Input, machine: str) -> Certificate | Snapshot:
    if given.is_python:
        return Snapshot.of_file(given.python_path())
    return certificate_for(given.program(), machine)


def _show_details(verdict: Verdict) -> None:
    for paragraph in verdict.details():
        click.echo(paragraph, err=True)


def stage(name: str, said: str) -> None:
    """One line of the main job's account of itself."""
    click.echo(f"{name + ':':<9}{said}", err=True)


def require_module(path: str) -> None:
    """Exit, unless mypy accepts the Python module."""
    _require(Snapshot.of_file(path))


def require_program(program: Program, machine: str = "zinc") -> Certificate:
    """Exit, unless mypy accepts the module of a program that is to run on this machine."""
    with progress("compiling"):
        certificate = certificate_for(program, machine if machine == "static-krivine" else "zinc")
    stage("compile", f"{printable(certificate.name)}: {len(certificate.lines):,} instructions")
    stage("emit", f"a Python module of {certificate.text.count(chr(10)):,} lines")
    _require(certificate)
    return certificate


def _require(subject: Certificate | Snapshot) -> None:
    with progress("mypy is checking"):
        [verdict] = judge([subject], "mypy")
    _show_details(verdict)
    stage("verify", f"mypy {'accepts' if verdict.accepted else 'rejects'} the module")
    if not verdict.accepted:
        sys.exit(1)
