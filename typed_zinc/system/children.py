"""Processes that work side by side, and never outlive the one that asked."""

from __future__ import annotations

import io
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Final, NamedTuple, NoReturn, TypeVar

A = TypeVar("A")
B = TypeVar("B")

_ENDINGS: Final = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP", "SIGQUIT")]


def cores() -> int:
    """How many processors this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def unwinding() -> Iterator[None]:
    """A signal that would end the process unwinds the block first, and ends the process then."""
    main = threading.current_thread() is threading.main_thread()
    fatal = [s for s in _ENDINGS if main and signal.getsignal(s) == signal.SIG_DFL]
    received: list[int] = []

    def unwind(number: int, _frame: object) -> NoReturn:
        for ending in fatal:
            signal.signal(ending, signal.SIG_IGN)
        received.append(number)
        raise SystemExit(128 + number)

    try:
        for ending in fatal:
            signal.signal(ending, unwind)
        yield
    finally:
        for ending in fatal:
            signal.signal(ending, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def forked(work: Callable[[A], B], items: Sequence[A]) -> Iterator[Iterator[B]]:
    """The results of the work, in order, from all cores. Where that cannot be done they end early,
    and the rest of the work is the caller's."""
    if min(cores(), len(items)) < 2 or not hasattr(os, "fork") or threading.active_count() > 1:
        yield iter(())
        return
    import multiprocessing

    with unwinding(), ExitStack() as stack:
        try:
            start = multiprocessing.get_context("fork").Pool
            pool = stack.enter_context(start(min(cores(), len(items)), _leave_signals_to_parent))
        except OSError:  # Some sandboxes have no semaphores.
            yield iter(())
        else:
            yield pool.imap(work, items)


def _leave_signals_to_parent() -> None:
    for number in [signal.SIGINT, *_ENDINGS]:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)


class Finished(NamedTuple):
    status: int
    output: str
    """Standard output and standard error together."""


class Nursery:
    """A temporary folder, and the processes that any thread has started in it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.idle: list[subprocess.Popen[str]] = []
        """Processes that were started early, and wait for their input."""
        self._running: set[subprocess.Popen[str]] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def start(
        self, command: Sequence[str], folder: Path, environment: Mapping[str, str]
    ) -> subprocess.Popen[str]:
        with self._lock:
            if self._stopped:
                raise InterruptedError
            child = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,  # So that its own children can be ended with it.
            )
            self._running.add(child)
        return child

    def finish(
        self, child: subprocess.Popen[str], line: str, heard: Callable[[str], None]
    ) -> Finished:
        """Give the process one line, and listen to it until it ends."""
        with suppress(OSError), child.stdin or io.StringIO() as stdin:
            stdin.write(f"{line}\n")
        lines = []
        with child:
            for said in child.stdout or ():
                lines.append(said)
                heard(said)
            with self._lock:
                self._running.remove(child)
        return Finished(child.returncode, "".join(lines))

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for child in self._running:
                with suppress(OSError):
                    if hasattr(os, "killpg"):
                        os.killpg(child.pid, signal.SIGKILL)
                    child.kill()


@contextmanager
def nursery() -> Iterator[Nursery]:
    with unwinding(), tempfile.TemporaryDirectory(prefix="typed-zinc-") as folder:
        children = Nursery(Path(folder))
        try:
            yield children
        finally:
            children.stop()
            for child in children.idle:
                children.finish(child, "", lambda _: None)
