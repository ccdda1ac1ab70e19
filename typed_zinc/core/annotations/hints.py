"""What an annotation means, in one form however it was spelt.

A hint is read a level at a time, on demand. So an alias may be recursive, a stack may be thousands
of cells long, and what nobody needs is never evaluated.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from types import NoneType, UnionType
from typing import Final, ForwardRef, Literal, TypeAlias, TypeVar, get_args, get_origin

from typed_zinc.core.annotations.names import Names
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import shorten

_Form: TypeAlias = "tuple[object, tuple[Hint, ...]]"

_SAME_AS: Final[Mapping[str, object]] = {
    **dict.fromkeys(("Any", "Self", "TypeForm"), object),
    **dict.fromkeys(("TypeGuard", "TypeIs"), bool),
    **dict.fromkeys(("IO", "TextIO", "BinaryIO"), io.IOBase),
    "LiteralString": str,
}
"""Names in `typing` and in `typing_extensions`, each with the class of its values."""

_QUALIFIERS: Final = ("Annotated", "ClassVar", "Final", "NotRequired", "ReadOnly", "Required")
_MOST_PARTS: Final = 10_000
"""An alias that is recursive at ever larger arguments has no last part."""


class AnnotationError(UnsupportedError, TypeError):
    """An annotation is missing, cannot be read, or does not say what is required."""


class Scope:
    """Where annotations are written: the names there, and what its type variables stand for."""

    def __init__(
        self, names: Names, owner: str, bound: Mapping[object, Hint], outer: Scope | None = None
    ) -> None:
        self.names, self.owner, self.bound = names, owner, bound
        self._hints: dict[int, Hint] = {}
        self._inner: dict[tuple[object, ...], Scope] = outer._inner if outer else {}

    def hint(self, written: object) -> Hint:
        """The same hint each time, so that a recursive alias closes into a cycle."""
        if isinstance(written, TypeVar) and written in self.bound:
            return self.bound[written]
        return self._hints.setdefault(id(written), Hint(written, self))

    def inside(self, generic: object, args: Sequence[Hint]) -> Scope:
        """The scope within a class or a `type` statement that is given these arguments."""
        if (key := (generic, *args)) not in self._inner:
            bound = dict(zip(getattr(generic, "__parameters__", ()), args, strict=False))
            self._inner[key] = Scope(Names.of(generic), self.owner, bound, self)
        return self._inner[key]


class Hint:
    """An annotation. Its `origin` and its `args` are one of:

    | a class     | its arguments, if it has any. `tuple[X, ...]` has `...` as the second |
    | `UnionType` | the alternatives: none for `Never`, and one for a `NewType`           |
    | `Literal`   | one for each constant, which is its `written`                         |
    | a `TypeVar` | what it may stand for: its bound, its constraints, or `object`        |

    >>> hint = Hint.of("dict[str, int | None]")
    >>> hint.origin, [str(member) for member in hint.args[1].members]
    (<class 'dict'>, ['int', 'None'])
    """

    def __init__(self, written: object, scope: Scope) -> None:
        self.written = written
        self._scope = scope
        self._form: _Form | None = None

    @classmethod
    def of(cls, written: object, names: Names | None = None, owner: str = "a value") -> Hint:
        """`names` are for what is quoted, and `owner` is for messages."""
        return cls(written, Scope(Names({}) if names is None else names, owner, {}))

    @property
    def origin(self) -> object:
        return (self._form or self._read())[0]

    @property
    def args(self) -> tuple[Hint, ...]:
        return (self._form or self._read())[1]

    @cached_property
    def members(self) -> list[Hint]:
        """The hints that a value may choose from. None of them is a union or a variable."""
        found, pending, seen = [], [self], set()
        while pending:
            if (hint := pending.pop()) not in seen:
                seen.add(hint)
                if hint.origin is UnionType or isinstance(hint.origin, TypeVar):
                    pending += reversed(hint.args)
                else:
                    found.append(hint)
        return found

    def parts(self) -> Iterator[Hint]:
        """The hint and all within it, each once. To list them is to read the whole annotation."""
        pending, seen = [self], set[Hint]()
        while pending and len(seen) < _MOST_PARTS:
            if (hint := pending.pop()) not in seen:
                seen.add(hint)
                yield hint
                pending += [] if hint.origin is Literal else [*hint.args, *hint.keys.values()]

    def seen_as(self, base: type) -> tuple[Hint, ...] | None:
        """The arguments that this class passes to `base`, through all the classes in between."""
        hint = self
        while isinstance(cls := hint.origin, type) and issubclass(cls, base):
            if cls is base:
                return hint.args
            written = vars(cls).get("__orig_bases__", cls.__bases__)
            parents = map(hint._scope.inside(cls, hint.args).hint, written)
            hint = next(p for p in parents if base in getattr(p.origin, "__mro__", ()))
        return None

    def within(self, cls: type, written: object, names: Names) -> Hint:
        """An annotation in the body of `cls`, which this class is or derives from."""
        bound = zip(getattr(cls, "__parameters__", ()), self.seen_as(cls) or (), strict=False)
        return Scope(names, self._scope.owner, dict(bound)).hint(written)

    @cached_property
    def keys(self) -> Mapping[str, Hint]:
        """The hint of each key, if this is a `TypedDict`."""
        if not hasattr(cls := self.origin, "__required_keys__"):
            return {}
        scope = self._scope.inside(cls, self.args)
        return {key: scope.hint(written) for key, written in cls.__annotations__.items()}

    def _read(self) -> _Form:
        form: Hint | _Form = self
        try:
            for _ in range(_MOST_PARTS):
                if not isinstance(form, Hint):
                    self._form = form
                    return form
                form = form._form or form._unfold()
            raise TypeError("it is defined as itself")
        except Exception as error:  # Evaluating a user's text may raise anything.
            reason = shorten(str(error) or type(error).__name__, 200)
            where = f"{self}, in {self._scope.owner}"
            raise AnnotationError(f"cannot check the annotation {where}: {reason}") from None

    def _unfold(self) -> Hint | _Form:
        """The form, or a hint that means the same and is nearer to it."""
        written, scope = self.written, self._scope
        if isinstance(written, str | ForwardRef):
            text = written if isinstance(written, str) else written.__forward_arg__
            return scope.hint(scope.names.evaluate(text))
        if written is None or written is ...:
            return written or NoneType, ()
        if isinstance(written, TypeVar):
            bound = written.__bound__ or object
            narrower = [int, bool] if bound is float else [bool] if bound is int else []
            limits = written.__constraints__ or [bound, *narrower]
            return written, tuple(map(scope.inside(written, ()).hint, limits))
        origin, args = get_origin(written) or written, tuple(map(scope.hint, get_args(written)))
        if name := _special(origin):
            if name in _QUALIFIERS:
                return args[0]
            if name in _SAME_AS:
                return _SAME_AS[name], ()
            if name in ("Union", "Never", "NoReturn", "Literal"):
                return Literal if name == "Literal" else UnionType, args
        if hasattr(origin, "__supertype__"):
            return UnionType, (scope.inside(origin, ()).hint(origin.__supertype__),)
        if _special(type(origin)) == "TypeAliasType":
            return scope.inside(origin, args).hint(getattr(origin, "__value__"))  # noqa: B009
        if not isinstance(origin, type):
            raise TypeError(f"a type is required, found {written!r}")
        if any(_is_variadic(arg.written) for arg in args):
            return origin, ()
        if origin is tuple and origin is not written and not args and "()" in repr(written):
            return Literal, (scope.hint(()),)
        return origin, args

    def __str__(self) -> str:
        """As it was written, without quotes and the names of modules."""
        if isinstance(written := self.written, type):
            return "None" if written is NoneType else written.__name__
        text = written.strip("'\"") if isinstance(written, str) else repr(written)
        text = re.sub(r"ForwardRef\('(.*?)'.*?\)", r"\1", text)
        return shorten(re.sub(r"(?:[A-Za-z_][\w<>]*\.)+(?=\w)|~", "", text), 120)


def _special(form: object) -> str | None:
    if getattr(form, "__module__", None) in ("typing", "typing_extensions"):
        return getattr(form, "__name__", None)
    return None


def _is_variadic(argument: object) -> bool:
    """Whether it stands for several types. Then only the class is known."""
    return (
        isinstance(argument, list | tuple)
        or _special(get_origin(argument)) in ("Unpack", "Concatenate")
        or getattr(argument, "__unpacked__", False) is True
        or type(argument).__name__ == "ParamSpec"
    )
