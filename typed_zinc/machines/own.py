"""A user's own machine: finding it in their module, and placing what its Python raises there."""

from __future__ import annotations

import linecache
import os
import sys
from collections.abc import Callable
from functools import lru_cache, wraps
from importlib import import_module
from pathlib import Path
from traceback import walk_tb
from types import ModuleType
from typing import Final, ParamSpec, TypeAlias, TypeVar

from typed_zinc.core.errors import StuckError, UsageError, ZincError
from typed_zinc.core.machine import Cell, Run, Snapshot, Stack
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.core.values import PrimitiveError
from typed_zinc.program import Program

P = ParamSpec("P")
A = TypeVar("A")

Loader: TypeAlias = Callable[[Program], Run]

_PACKAGE: Final = Path(__file__).resolve().parents[1]
_LIBRARY: Final = Path(os.__file__).resolve().parent
_HOOKS: Final = [name for name, hook in vars(Run).items() if name[0] != "_" and callable(hook)]


def loader_in(place: str, attribute: str) -> Loader:
    """The function or class of this name, in a `.py` file or an importable module. The file's
    folder, or for a module the working one, joins the end of `sys.path`."""
    is_file = place.lower().endswith(".py")
    if is_file and not os.path.isfile(place):
        raise UsageError("cannot read the machine's module: there is no such file").within(place)
    path = os.path.abspath(place)
    if (folder := os.path.dirname(path) if is_file else os.getcwd()) not in sys.path:
        sys.path.append(folder)
    try:
        module = _executed(path, Path(path).read_bytes()) if is_file else import_module(place)
    except (Exception, SystemExit) as error:
        message = f"cannot import the machine's module {shorten(place, 80)}: {_said(error)}"
        raise UsageError(message, _place_of(error)) from error
    if not callable(found := getattr(module, attribute, None)):
        own = [
            x for x, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        raise UsageError(
            f"{shorten(place, 80)} requires a function or class `{shorten(attribute, 40)}` that "
            f"takes a Program to a Run; it defines {shorten(', '.join(own)) or 'none'}, "
            f"and another is named as in {shorten(place, 80)}:NAME"
        )
    loader: Loader = found
    return loader


@lru_cache(maxsize=64)
def _executed(path: str, text: bytes) -> ModuleType:
    """Once for each version of a file, under a name that hides no other module."""
    module = ModuleType(name := f"<{path}>.{Path(path).stem}")
    module.__file__, module.__package__, sys.modules[name] = path, "", module
    exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    return module


def loaded(name: str, loader: Loader, program: Program) -> Run:
    """The user's run, whose methods now raise a `ZincError` where their Python fails."""
    run = _guarded(name, loader)(program)
    if not isinstance(run, Run):
        raise UsageError(f"{name} must return a Run, and returned {type(run).__name__}")
    if not hasattr(run, "counts") or not hasattr(run, "result"):
        raise UsageError(f"{type(run).__name__}.__init__ must call super().__init__()")
    transition, show = run.transition, run.show

    def checked_transition() -> str:
        rule = transition()
        if not isinstance(rule, str):
            raise _breach(name, "transition must return the name of its rule", rule)
        if not isinstance(run.result, str | None):
            raise _breach(name, "result must be text, such as show_value gives", run.result)
        return rule

    def checked_show() -> Snapshot:
        if not (isinstance(shown := show(), Snapshot) and isinstance(shown.code, str)):
            raise _breach(name, "show must return a Snapshot whose code is text", shown)
        for stack in (stacks := tuple(shown.stacks)):
            if not isinstance(stack, Stack):
                raise _breach(name, "a Snapshot must hold Stacks", stack)
            for cell in stack.cells:
                if not (isinstance(cell, Cell) and isinstance(cell.value, str)):
                    raise _breach(name, "a Stack must hold Cells whose values are text", cell)
        return shown._replace(stacks=tuple([s._replace(cells=tuple(s.cells)) for s in stacks]))

    vars(run).update(transition=checked_transition, show=checked_show)
    vars(run).update({hook: _guarded(name, getattr(run, hook)) for hook in _HOOKS})
    return run


def _breach(name: str, required: str, found: object) -> UsageError:
    return UsageError(f"in the machine {name}, {required}; found {shorten(repr(found), 60)}")


def _guarded(name: str, function: Callable[P, A]) -> Callable[P, A]:
    @wraps(function, updated=())
    def guarded(*args: P.args, **options: P.kwargs) -> A:
        try:
            return function(*args, **options)
        except (ZincError, PrimitiveError, BrokenPipeError):
            raise
        except Exception as error:
            place = _place_of(error)
            line = f" at line {place.line}" if place else ""
            raise StuckError(f"the machine {name} raised {_said(error)}{line}", place) from error

    return guarded


def _said(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else error
    return shorten(f"{type(error).__name__}: {text}".removesuffix(": "), 300)


def _place_of(error: BaseException) -> Span | None:
    """The innermost line that is the user's."""
    frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        frames.append((error.filename, error.lineno))
    for file, line in reversed(frames):
        path = Path(file).resolve()
        standard = path.is_relative_to(_LIBRARY) and "site-packages" not in path.parts
        theirs = not standard and not path.is_relative_to(_PACKAGE)
        linecache.checkcache(file)
        if theirs and (text := linecache.getline(file, line)).strip():
            source = Source(file, "".join(linecache.getlines(file)))
            return source.at(line, len(text) - len(text.lstrip()) + 1, len(text.strip()))
    return None
