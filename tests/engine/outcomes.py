"""What a program does on a machine, in a form that can be compared."""

import io
import os
import sys
import warnings
from unittest import mock

from typed_zinc.core.errors import UncaughtError
from typed_zinc.engine.middle import scopes, symbolic
from typed_zinc.engine.python import layout
from typed_zinc.engine.wasm import linking, liveness
from typed_zinc.machines import machine
from typed_zinc.program import Program


def outcome(program, name, fuel=None, stdin=b""):
    """The value, or the exception and its place, or the exit status; and all that was printed."""
    streams = [io.TextIOWrapper(io.BytesIO(data)) for data in (stdin, b"", b"")]
    redirected = mock.patch.multiple(sys, stdin=streams[0], stdout=streams[1], stderr=streams[2])
    with redirected, warnings.catch_warnings(action="error", category=SyntaxWarning):
        try:
            result = machine(name).load(program).finish(fuel)
        except UncaughtError as error:
            result = (error.exception, error.span)
        except SystemExit as stop:
            result = stop.code
    return result, streams[1].buffer.getvalue(), streams[2].buffer.getvalue()


def cramped(program, stdin=b""):
    """The outcome on the engine when even a small program takes the paths meant for huge ones."""
    with (
        mock.patch.multiple(symbolic, MOST_PARAMS=2, _FAR=1),
        mock.patch.object(layout, "_MOST_INDENTS", 1),
        mock.patch.object(scopes, "_MOST_LIFTED", 1),
    ):
        return outcome(program, "fast", stdin=stdin)


def collecting(program, stdin=b""):
    """The outcome on WebAssembly with a collection at every allocation."""
    with mock.patch.dict(os.environ, TYPED_ZINC_COLLECT="always"):
        return outcome(program, "wasm", stdin=stdin)


def cramped_and_collecting(program, stdin=b""):
    with (
        mock.patch.multiple(symbolic, MOST_PARAMS=2, _FAR=1),
        mock.patch.object(scopes, "_MOST_LIFTED", 1),
        mock.patch.object(liveness, "_MOST_LIVE", 3),
        mock.patch.multiple(linking, _FEW=1, _MOST_COPIES=0),
    ):
        return collecting(program, stdin)


def on_wasm(program, stdin=b""):
    """The outcomes of the three ways to run there."""
    ways = collecting(program, stdin), cramped_and_collecting(program, stdin)
    return [outcome(program, "wasm", stdin=stdin), *ways]


def printed(source, name="fast"):
    """What an OCaml program prints on the engine, if it ends normally."""
    result, output, _ = outcome(Program.parse(source, "ml"), name)
    assert result == "()"
    return output.decode()
