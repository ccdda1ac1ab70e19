"""A Python module's `code`, loaded to be traced."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING

from typed_zinc import Code, Nil
from typed_zinc.certify.importing import diagnosis, imported
from typed_zinc.cli.inputs import Input
from typed_zinc.core import world
from typed_zinc.core.errors import ZincError
from typed_zinc.machines.zinc import EmbeddedRun

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


@contextmanager
def loaded(given: Input, checked: bool) -> Iterator[EmbeddedRun]:
    """What the module prints as it is imported goes to standard error, apart from the trace."""
    path = given.python_path()
    with redirect_stdout(sys.stderr), imported(path, given.arguments) as code:
        yield _ModuleRun(code, path, checked)


class _ModuleRun(EmbeddedRun):
    """What a primitive prints is its step's output, and what it raises ends the trace."""

    def __init__(self, code: Code[Nil, Nil, object], path: str, checked: bool) -> None:
        super().__init__(code, checked=checked)
        self._path = path
        self._stdout = io.TextIOWrapper(_Output(), "utf-8", "replace", write_through=True)

    def transition(self) -> str:
        outer, sys.stdout = sys.stdout, self._stdout  # The command has the process to itself.
        try:
            return super().transition()
        except (ZincError, MemoryError):
            raise
        except Exception as error:
            raise diagnosis(error, self._path, running=True) from None
        finally:
            sys.stdout = outer


class _Output(io.BytesIO):
    def write(self, data: ReadableBuffer, /) -> int:
        world.current().stdout.write(written := bytes(data))
        return len(written)
