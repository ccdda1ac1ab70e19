"""Steps a run on a console of its own, and keeps the states that are asked for."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from typed_zinc.core.errors import ExhaustedError, UsageError, ZincError
from typed_zinc.core.machine import Run, Snapshot, Stack
from typed_zinc.report.console import Console, SharedInput
from typed_zinc.report.places import Place
from typed_zinc.report.states import State


class Recorder:
    def __init__(self, run: Run) -> None:
        self.error: ZincError | None = None
        self._run = run
        self._console = Console(SharedInput())
        self._known: dict[tuple[object, ...], Stack] = {}
        self._globals: tuple[Stack | None, Stack | None] = None, None
        self._rule: str | None = None
        self._exit: str | None = None
        # At the start every stack is empty, so the code's type is the result's.
        self._type = run.show().type if run.result is None and run.counts.steps == 0 else None

    @property
    def running(self) -> bool:
        return self._run.result is None and self.error is None and self._exit is None

    def advance(self, last: int) -> None:
        """Run unseen up to step `last`."""
        run = self._run
        if self.running:
            with self._stepping():
                while run.result is None and run.counts.steps < last:
                    self._rule = run.step()

    def seek(self, place: Place, visit: int, fuel: int | None) -> None:
        """Run unseen up to that visit of the place. It is an error to end well before it."""
        run, (_, arrives, lines), visits = self._run, place, 0
        if self.running:
            with self._stepping():
                while run.result is None:
                    if arrives(at := run.next_position()) and (visits := visits + 1) == visit:
                        return
                    if (left := sys.maxsize if fuel is None else fuel - run.counts.steps) <= 0:
                        break
                    if lines and at.line not in lines:
                        self._rule = run.leap(lines, left)
                    else:
                        self._rule = run.step()
        times = f"only {visits:,} time{'s' * (visits != 1)}"
        missed = f"{place.description} was {f'reached {times}' if visits else 'not reached'}"
        if self.error is not None:
            self.error.notes += (missed,)
        elif self.running:
            raise ExhaustedError(f"out of fuel: {missed} in {run.counts.steps:,} steps")
        else:
            raise UsageError(f"{missed}: the run ended after {run.counts.steps:,} steps")

    def record(self, last: int) -> list[State]:
        """The present state, and one for each step up to `last` or the end."""
        run, states = self._run, [self.state()]
        if self.running:
            with self._stepping():
                while run.result is None and run.counts.steps < last:
                    self._rule = run.step()
                    states.append(self.state())
            if self._exit is not None:
                states.append(self.state())
        return states

    def state(self) -> State:
        run, steps = self._run, self._run.counts.steps
        if self._exit is not None:
            shown = Snapshot(self._exit, ())
            return State(steps + 1, "exit", shown, self._console.printed(), self._exit)
        if run.result is not None:
            value = run.show_result()
            whole = value is not None and not value.value.endswith("…")
            shown = Snapshot(value.value if value and whole else run.result, (), type=self._type)
            state = State(steps, self._rule, shown, self._console.printed(), run.result)
            state.value = value
        else:
            shown = run.show()
            shown = shown._replace(stacks=tuple([self._shared(stack) for stack in shown.stacks]))
            state = State(steps, self._rule, shown, self._console.printed(final=False))
            state.position, state.frames = run.next_position(), run.pending_frames()
        if (slots := run.show_globals()) is not self._globals[0]:
            self._globals = slots, slots and self._shared(slots)
        state.globals = self._globals[1]
        return state

    def _shared(self, stack: Stack) -> Stack:
        """One object for all the stacks that are alike."""
        return self._known.setdefault(stack.key, stack)

    @contextmanager
    def _stepping(self) -> Iterator[None]:
        try:
            with self._console.attached():
                yield
        except ZincError as error:
            self.error = error
        except SystemExit as exited:
            self._exit = f"exit {exited.code}"
