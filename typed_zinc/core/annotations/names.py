"""What the names in a quoted or postponed annotation stand for.

Python keeps no record of the scope in which an annotation was written, so this rebuilds the one
that mypy saw: type parameters, enclosing classes and functions, the module, and the imports that
only a checker reads. A name is looked up when it is first needed, so it may be defined later.
"""

from __future__ import annotations

import builtins
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import reduce
from operator import or_
from types import FrameType, FunctionType
from typing import Final, ForwardRef, get_origin

_KEPT: Final = "__annotation_names__"


class Names(dict[str, object]):
    """The scope around the definition `path`, a qualified name within a module."""

    def __init__(self, module: dict[str, object], path: str = "") -> None:
        self.module = module
        self.path = path
        self.nearest: list[Callable[[], Mapping[str, object]]] = []
        """The scopes within the module's, the innermost first."""

    @classmethod
    def of(cls, owner: object) -> Names:
        """Of a class, a function or a `type` statement. Ask while its definer still runs."""
        if isinstance(owner, type) and isinstance(kept := vars(owner).get(_KEPT), Names):
            return kept
        path = getattr(owner, "__qualname__", "")
        if isinstance(owner, FunctionType):
            names = cls(owner.__globals__, path)
            names.nearest.append(lambda: _captured(owner))
        else:
            names = cls(_module(getattr(owner, "__module__", "")), path)
        names.nearest.append(lambda: _parameters(owner))
        if "<locals>" in path:
            for frame in _frames():
                if frame.f_globals is names.module and path.startswith(
                    f"{frame.f_code.co_qualname}."
                ):
                    names.include(frame)
        return names

    @classmethod
    def of_caller(cls) -> Names:
        """Of the function that called the one that asks."""
        frame = sys._getframe(2)
        names = cls(frame.f_globals, f"{frame.f_code.co_qualname}.<locals>.")
        names.include(frame)
        return names

    def include(self, frame: FrameType) -> None:
        self.nearest.append(lambda: frame.f_locals)

    def then(self, outer: Names) -> Names:
        """A method's scope goes on in that of its class."""
        self.nearest += outer.nearest
        return self

    def evaluate(self, text: str) -> object:
        return eval(f"({text}\n)", {}, self)

    def __missing__(self, name: str) -> object:
        for scope in self._scopes(name):
            if name in scope:
                if isinstance(found := scope[name], str):
                    with suppress(SyntaxError):  # It is a quoted alias, or else just text.
                        return ForwardRef(found)
                return found
        raise KeyError(name)

    def _scopes(self, name: str) -> Iterator[Mapping[str, object]]:
        yield from (scope() for scope in self.nearest)
        yield from reversed(list(self._enclosing()))
        yield self.module
        yield vars(builtins)
        yield self._forgotten(name)
        yield self._for_checkers(name)

    def _enclosing(self) -> Iterator[Mapping[str, object]]:
        """The type parameters of the definitions around this one, and the types in its classes."""
        scope: Mapping[str, object] = self.module
        for part in self.path.split(".")[:-1]:
            owner = scope.get(part)
            scope = vars(owner) if isinstance(owner, type) else {}
            yield _parameters(owner) | {name: v for name, v in scope.items() if _is_type(v)}

    def _forgotten(self, name: str) -> Mapping[str, object]:
        """A class of a function that has returned. Each call of that function made its own."""
        function, local, _ = self.path.rpartition("<locals>.")
        wanted = self.module.get("__name__"), function + local + name
        classes, pending = set[type](), list[type]([object] if local else [])
        while pending:
            fresh: set[type] = set(type.__subclasses__(pending.pop())) - classes
            pending += fresh
            classes |= fresh
        found = [c for c in classes if (getattr(c, "__module__", ""), c.__qualname__) == wanted]
        return {name: reduce(or_, found)} if found else {}

    def _for_checkers(self, name: str) -> Mapping[str, object]:
        """The import or the alias that defines the name under `if TYPE_CHECKING:`."""
        import ast
        import linecache

        file = str(self.module.get("__file__"))
        for block in ast.parse("".join(linecache.getlines(file, self.module))).body:
            if isinstance(block, ast.If) and ast.unparse(block.test).endswith("TYPE_CHECKING"):
                for statement in block.body:
                    match statement:
                        case ast.Import(aliases) | ast.ImportFrom(_, aliases) if name in [
                            (alias.asname or alias.name).partition(".")[0] for alias in aliases
                        ]:
                            imported: dict[str, object] = {}
                            exec(ast.unparse(statement), dict(self.module), imported)
                            return imported
                        case ast.Assign([ast.Name(target)], value) | ast.AnnAssign(
                            ast.Name(target), _, ast.expr() as value
                        ) if target == name:
                            return {name: self.evaluate(ast.unparse(value))}
        return {}


def remember(cls: type) -> None:
    """Keep the scope of a class, from its `__init_subclass__`."""
    setattr(cls, _KEPT, Names.of(cls))


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(1)
    while frame:
        yield frame
        frame = frame.f_back


def _module(name: str) -> dict[str, object]:
    """A module that is running need not be in `sys.modules`: a notebook's, a doctest's."""
    for frame in _frames():
        if frame.f_globals.get("__name__", "builtins") == name:
            return frame.f_globals
    return vars(sys.modules[name]) if name in sys.modules else {}


def _parameters(owner: object) -> dict[str, object]:
    return {variable.__name__: variable for variable in getattr(owner, "__type_params__", ())}


def _captured(function: FunctionType) -> dict[str, object]:
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The cell is still empty.
            found[name] = cell.cell_contents
    return found


def _is_type(value: object) -> bool:
    return isinstance(value, type) or bool(get_origin(value)) or hasattr(value, "__value__")
