"""The passes in order, and the Python module that comes of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from types import CodeType, TracebackType
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Span
from typed_zinc.engine.middle.ir import Function, Supplied
from typed_zinc.engine.middle.passes import lower
from typed_zinc.engine.middle.scopes import Group, Scopes
from typed_zinc.engine.python.calls import Calls
from typed_zinc.engine.python.data import Data
from typed_zinc.engine.python.layout import lay_out
from typed_zinc.engine.python.selection import MARK, Selector
from typed_zinc.engine.python.supplied import Nest, calling, nest_of
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import Typing

_HEADER: Final = [
    '"""Well-typed ZINC code as Python, from the fast engine. `main()` runs the program."""',
    "",
    "from typed_zinc.engine.runtime import *",
]
_MARKS: Final = re.compile(f"{MARK}[0-9]+{MARK}")
_BATCH: Final = 100
"""Definitions are compiled so many at a time: Python takes time for each global in each of them."""

_STACK_BYTES: Final = 1_200_000_000
"""What the frames of a recursion may take. It lowers the depth only if they are very large."""


class Module:
    """A translated program."""

    @deep
    def __init__(self, unit: z.Unit, typing: Typing, *, uniform: bool = False) -> None:
        scopes, arities, datatypes, graph = lower(unit, typing, uniform=uniform)
        self.arities: Final = arities
        self.data: Final = Data(datatypes)
        calls = Calls(scopes, graph)
        selector = Selector(scopes, self.arities, calls, self.data)
        [first, *rest] = [
            _definition(group, scopes, selector) for group in dict.fromkeys(scopes.groups.values())
        ]
        self._parts = [_HEADER, *_support(selector), *rest, first]
        self._supplied = selector.supplied
        self._spans = selector.spans
        self._recursive = {selector.name(function.var) for function in calls.recursive}
        self._prints = self.arities.ground(typing.type).name in ("int", "bool", "->")
        self._files: dict[str, list[str]] = {}
        self.frames = limits.STACK_FRAMES * (calls.frames_per_call + 1) // 4
        """How many Python frames a run may have before it is stopped as endless recursion."""

    def text(self) -> str:
        run = f"start(main, frames={self.frames})"
        start = [
            'if __name__ == "__main__":',
            f"    print(show_value({run}))" if self._prints else f"    {run}",
        ]
        imports = [_imports(self._supplied)] if self._supplied else []
        parts = ["\n".join(part) for part in (_HEADER, *imports, *self._parts[1:], start)]
        return _MARKS.sub("", "\n\n\n".join(parts)) + "\n"

    def load(self) -> dict[str, object]:
        """Compile the module, and return its globals."""
        supplied = [calling(step.primitive, *_nests(step)) for step in self._supplied]
        namespace: dict[str, object] = {"supplied": supplied}
        for start in range(0, len(self._parts), _BATCH):
            lines = [line for part in self._parts[start : start + _BATCH] for line in part]
            self._files[name := f"<fast engine {id(self):x}, part {start // _BATCH}>"] = lines
            code = compile(_MARKS.sub("", "\n".join(lines)), name, "exec", dont_inherit=True)
            for inner in _codes(code):
                if inner.co_name in self._recursive:
                    size = 8 * (inner.co_nlocals + inner.co_stacksize) + 200
                    self.frames = min(self.frames, _STACK_BYTES // size)
            exec(code, namespace)
        return namespace

    def locate(self, traceback: TracebackType | None) -> Span | None:
        """The source of the innermost operation of this module that was under way."""
        found = None
        while traceback is not None:
            if traceback.tb_frame.f_code.co_filename in self._files:
                found = traceback
            traceback = traceback.tb_next
        if found is None:
            return None
        code = found.tb_frame.f_code
        line, _, _, end = next(islice(code.co_positions(), found.tb_lasti // 2, None))
        pieces = self._files[code.co_filename][(line or 1) - 1].split(MARK)
        span, column = None, 0
        for text, index in zip(pieces[::2], pieces[1::2], strict=False):
            span, column = self._spans[int(index)], column + len(text)
            if column >= (end or 0):
                break
        return span


def _codes(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)


def _definition(group: Group, scopes: Scopes, selector: Selector) -> list[str]:
    def define(function: Function, indent: int) -> list[str]:
        params = selector.name(*scopes.lifted(function), *function.params)
        head = f"{'    ' * indent}def {selector.name(function.var)}({params}):"
        return [head, *lay_out(selector.function(function), indent + 1)]

    lines = [line for function in group.functions for line in define(function, group.closed)]
    if not group.closed:
        return lines
    closures = selector.name(*[function.var for function in group.functions])
    return [f"def {selector.name.factory(group)}:", *lines, f"    return {closures}"]


def _nests(step: Supplied) -> list[Nest]:
    return [nest_of(atom.type) for atom in (step.var, *step.args)]


def _imports(steps: list[Supplied]) -> list[str]:
    """A printed module finds a user's primitives by their modules and names."""
    lines = ["supplied = ["]
    for step in steps:
        function = getattr(step.primitive, "original", step.primitive.function)
        place = f"{function.__module__}:{getattr(function, '__qualname__', '')}"
        lines.append(f"    imported{(place, step.primitive.name, *_nests(step))!a},")
    return [*lines, "]"]


def _support(selector: Selector) -> Iterator[list[str]]:
    if selector.has_slots:
        yield ["slots = {}"]
    if selector.bounce_sizes:
        # Each size has its own call, since `f(*args)` would recurse through C.
        lines = ["def land(call):", "    bounce = type(call)", "    while type(call) is bounce:"]
        for at, size in enumerate(sorted(selector.bounce_sizes)):
            args = ", ".join([f"call[{i + 1}]" for i in range(size)])
            lines.append(f"        {'elif' if at else 'if'} len(call) == {size + 1}:")
            lines.append(f"            call = call[0]({args})")
        yield [*lines, "    return call"]
