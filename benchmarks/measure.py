"""Time whole processes, side by side, and check what they print."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Final, NamedTuple

import click

ROOT: Final = Path(__file__).resolve().parents[1]

_LAUNCH: Final = """
import os, sys, time
start, both = time.perf_counter(), [(os.POSIX_SPAWN_DUP2, 1, 2)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=both)
_, status, used = os.wait4(child, 0)
elapsed, code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
print(code, elapsed, used.ru_utime + used.ru_stime, used.ru_maxrss, file=sys.stderr)
"""
"""A process inherits its parent's peak memory, so a small one starts and measures each command."""


class Command(NamedTuple):
    args: Sequence[str | Path]
    prints: str
    """What its standard output must contain."""
    before: Callable[[], object] | None = None
    """Runs before each run, untimed."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The largest resident size of the process, or of any that it waited for."""


def python(*args: str | Path) -> list[str | Path]:
    return [sys.executable, *args]


def typed_zinc(*args: str | Path) -> list[str | Path]:
    return python("-m", "typed_zinc", *args)


class Bench:
    """A scratch folder, and how to measure."""

    def __init__(self, folder: Path, repeats: int, *, cpu: bool) -> None:
        self.folder = folder
        self.repeats = repeats
        self.cpu = cpu
        # As on a user's machine, bytecode is cached and output is buffered.
        unusual = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
        self._environment = {k: v for k, v in os.environ.items() if k not in unusual}
        self._environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")

    def file(self, name: str, text: str) -> Path:
        (path := self.folder / name).write_text(text, encoding="utf-8")
        return path

    def output(self, args: Sequence[str | Path]) -> str:
        return self._run(args)[0]

    def costs(self, *commands: Command, times: int = 1) -> list[Cost]:
        """Run the commands in turn, several times over, and keep the least cost of each."""
        rounds = [[self._cost(c) for c in commands] for _ in range(self.repeats * times)]
        return [
            Cost(min(run.seconds for run in runs), min(run.megabytes for run in runs))
            for runs in zip(*rounds, strict=True)
        ]

    def _cost(self, command: Command) -> Cost:
        if command.before is not None:
            command.before()
        printed, cost = self._run(command.args)
        if command.prints not in printed:
            message = f"must print {command.prints[:200]!r}, and printed {printed[:200]!r}"
            raise click.ClickException(f"{_shown(command.args)} {message}")
        return cost

    def _run(self, args: Sequence[str | Path]) -> tuple[str, Cost]:
        with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
            report = subprocess.run(
                python("-I", "-S", "-c", _LAUNCH, *args),
                cwd=ROOT,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                check=True,
            ).stderr
            output.seek(0)
            printed = output.read()
        code, elapsed, used, size = map(float, report.split())
        if code:
            raise click.ClickException(f"{_shown(args)} exited with {code:.0f}:\n{printed[-2000:]}")
        size *= 1 if sys.platform == "darwin" else 1024
        return printed, Cost(used if self.cpu else elapsed, size / 1e6)


def _shown(args: Sequence[str | Path]) -> str:
    return " ".join(map(str, args))
