"""What many tests share: running the command, and asking mypy."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner

from typed_zinc.certify.checkers import errors_in
from typed_zinc.cli.group import group

ROOT = Path(__file__).resolve().parents[1]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def cli(*args, stdin=None):
    """Run the command in this process. An exception that would be a traceback fails the test."""
    result = CliRunner().invoke(group, [str(a) for a in args], input=stdin, catch_exceptions=False)
    return Outcome(result.exit_code, result.stdout_bytes.decode(errors="replace"), result.stderr)


def process(*args, **options):
    """Run the command in a process of its own."""
    command = [sys.executable, "-m", "typed_zinc", *map(str, args)]
    done = subprocess.run(command, capture_output=True, timeout=300, check=False, **options)
    return Outcome(done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode())


def assert_rejected_where_marked(*modules):
    """One run of mypy must refuse exactly the lines that end in `# rejected`."""
    for text, errors in zip(modules, errors_in(modules), strict=True):
        lines = text.splitlines()
        marked = {n for n, line in enumerate(lines, 1) if line.endswith("# rejected")}
        wrong = sorted(marked ^ set(errors))
        assert not wrong, [(n, lines[n - 1], errors.get(n, "accepted")) for n in wrong]
