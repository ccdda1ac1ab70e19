"""Run a program in each of the ways that must agree, and keep the bytes that it prints."""

import io
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from click.testing import CliRunner

from tests.ocaml.corpus import Outcome
from typed_zinc.cli.group import group
from typed_zinc.core.errors import ZincError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.machines import result_of

WAYS = {
    "evaluator": lambda program: evaluate(program.term),
    "fast": lambda program: result_of(program, "fast"),
    "zinc": lambda program: result_of(program, "zinc"),
    "checked": lambda program: result_of(program, "zinc", checked=True),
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


def command(*args, stdin=b""):
    """Run the command in this process."""
    result = CliRunner().invoke(group, args, input=stdin, catch_exceptions=False)
    return Outcome(result.exit_code, result.stdout_bytes, result.stderr_bytes)
