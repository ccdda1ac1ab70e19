"""Run a program through the library in each of the ways that must agree."""

import io
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from tests.ocaml.corpus import Outcome
from typed_zinc.core.errors import ZincError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.machines import machine

WAYS = {
    "evaluator": lambda program: evaluate(program.term),
    "fast": lambda program: machine("fast").load(program).finish(),
    "zinc": lambda program: machine("zinc").load(program).finish(),
}


def observe(way, program, stdin=b""):
    """The status and the output that the command would give."""
    given, stdout, stderr = [io.TextIOWrapper(io.BytesIO(data)) for data in (stdin, b"", b"")]
    with patch("sys.stdin", given), redirect_stdout(stdout), redirect_stderr(stderr):
        try:
            WAYS[way](program)
            status = 0
        except SystemExit as halted:
            status = halted.code
        except ZincError as error:
            stderr.buffer.write(str(error).encode())
            status = error.exit_code
    return Outcome(status, stdout.buffer.getvalue(), stderr.buffer.getvalue())
