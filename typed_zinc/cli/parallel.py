"""The same work for many input files, on all cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, suppress
from functools import partial
from io import StringIO
from typing import Final, TypeVar

from typed_zinc.cli.inputs import Input
from typed_zinc.cli.progress import progress
from typed_zinc.core.errors import ZincError

A = TypeVar("A")

_WORTH_FORKING: Final = 4_000
"""The bytes of source, besides the largest file's, for which a second process pays."""


def in_parallel(inputs: Sequence[Input], work: Callable[[Input], A], doing: str) -> dict[Input, A]:
    """The results that other processes could give. The rest of the work is the caller's: a file
    that is refused is refused again there, where its error can be reported."""
    named = [given for given in inputs if given.text is None and given.name != "-"]
    files = [given for given in named if not given.is_python and os.path.isfile(given.name)]
    files.sort(key=lambda given: -os.path.getsize(given.name))
    results: dict[Input, A] = {}
    if sum([os.path.getsize(given.name) for given in files[1:]]) < _WORTH_FORKING:
        return results
    from typed_zinc.system.children import forked

    with forked(partial(_attempt, work), files) as outcomes, progress(doing, len(inputs)) as meter:
        for given, outcome in zip(files, outcomes, strict=False):
            if outcome is not None:
                results[given] = outcome
            meter.done.add(given)
    return results


def _attempt(work: Callable[[Input], A], given: Input) -> A | None:
    with suppress(ZincError), redirect_stderr(StringIO()):  # The parent shows the progress.
        return work(given)
    return None
