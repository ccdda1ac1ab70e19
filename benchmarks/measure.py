"""Time whole processes, side by side, and check what they print."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Final, NamedTuple

import click

ROOT: Final = Path(__file__).resolve().parents[1]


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
            message = f"must print {command.prints!r}, and printed {printed[:200]!r}"
            raise click.ClickException(f"{_shown(command.args)} {message}")
        return cost

    def _run(self, args: Sequence[str | Path]) -> tuple[str, Cost]:
        with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
            start = time.perf_counter()
            with subprocess.Popen(
                args,
                cwd=ROOT,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            ) as process:
                _, status, usage = os.wait4(process.pid, 0)
            elapsed = time.perf_counter() - start
            output.seek(0)
            printed = output.read()
        if code := os.waitstatus_to_exitcode(status):
            raise click.ClickException(f"{_shown(args)} exited with {code}:\n{printed[-2000:]}")
        size = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return printed, Cost(usage.ru_utime + usage.ru_stime if self.cpu else elapsed, size / 1e6)


def _shown(args: Sequence[str | Path]) -> str:
    return " ".join(map(str, args))
