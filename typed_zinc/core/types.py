"""Types: variables, and constructors applied to types.

A type with no variables is *ground*. Equal ground types are one object, so they compare with `is`
and hash in constant time.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final, TypeAlias
from weakref import WeakValueDictionary

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten


class TVar:
    """An unknown. Unification sets `link`; `level` is the depth of the `let` that owns it."""

    __slots__ = ("level", "link")

    def __init__(self, level: int = 0) -> None:
        self.level = level
        self.link: Type | None = None

    def __repr__(self) -> str:
        return show_type(self)


class TCon:
    """`int`, `a -> b`, `a * b`, `a list`. `size` counts a ground type's nodes, and is else 0.

    One that is found to have only solved variables gets a `link` to its ground type, and so is
    never walked again.
    """

    __slots__ = ("__weakref__", "args", "link", "name", "size")
    __match_args__ = ("name", "args")
    name: str
    args: tuple[Type, ...]
    size: int
    link: Type | None

    def __new__(cls, name: str, args: tuple[Type, ...] = ()) -> TCon:
        size = 1
        for arg in args:
            if isinstance(arg, TVar) or not arg.size:
                size = 0
                break
            size += arg.size
        if size and (known := _ground.get((name, args))):
            return known
        if size > limits.TYPE_NODES:
            raise too_large()
        self = super().__new__(cls)
        self.name, self.args, self.size, self.link = name, args, size, None
        if size:
            _ground[name, args] = self
        return self

    def __repr__(self) -> str:
        return show_type(self)


Type: TypeAlias = TVar | TCon

_ground: Final[WeakValueDictionary[tuple[str, tuple[Type, ...]], TCon]] = WeakValueDictionary()

_WORTH_LINKING: Final = 8
"""A smaller type is sooner walked again than grounded."""

INT: Final = TCon("int")
BOOL: Final = TCon("bool")
UNIT: Final = TCon("unit")
CHAR: Final = TCon("char")
STRING: Final = TCon("string")
FLOAT: Final = TCon("float")
EXN: Final = TCon("exn")


def arrow(argument: Type, result: Type) -> TCon:
    return TCon("->", (argument, result))


def too_large() -> LimitError:
    return LimitError(f"a type here is larger than the size limit of {limits.TYPE_NODES:,} nodes")


def head(type_: Type) -> Type:
    """The type behind any solved variables at its root."""
    root = type_
    while root.link is not None:
        root = root.link
    while type_.link is not None:
        type_.link, type_ = root, type_.link
    return root


def variables(type_: Type) -> list[TVar]:
    """The unsolved variables, left to right. Refuses a type past the size limit."""
    found: dict[TVar, None] = {}
    pending, size = [type_], 0
    while pending:
        node = head(pending.pop())
        size += 1
        if isinstance(node, TVar):
            found[node] = None
        elif node.size:
            size += node.size - 1
        else:
            pending.extend(reversed(node.args))
        if size > limits.TYPE_NODES:
            raise too_large()
    if not found and size > _WORTH_LINKING:
        grounded: dict[Type, Type] = {}
        ground(type_, grounded)
        for node, known in grounded.items():
            node.link = None if known is node else known
    return list(found)


def replace(type_: Type, unknown: Callable[[TVar], Type], done: dict[Type, Type]) -> Type:
    """Copy a type with each unsolved variable replaced. `done` keeps shared parts shared."""
    if isinstance(type_ := head(type_), TCon) and type_.size:
        return type_
    pending = [type_]
    while pending:
        node = pending[-1]
        if node in done:
            pending.pop()
        elif isinstance(node, TVar):
            done[node] = unknown(node)
        elif node.size:
            done[node] = node
        else:
            args = [head(arg) for arg in node.args]
            if waiting := [arg for arg in args if arg not in done]:
                pending += waiting
            else:
                done[node] = TCon(node.name, tuple([done[arg] for arg in args]))
    return done[type_]


def substitute(type_: Type, mapping: Mapping[TVar, Type]) -> Type:
    return replace(type_, lambda var: mapping.get(var, var), {}) if mapping else type_


def ground(type_: Type, done: dict[Type, Type] | None = None) -> TCon:
    """The instance with `int` for every unknown, as in Choi and Park's Fig. 8."""
    result = replace(type_, lambda _: INT, {} if done is None else done)
    assert isinstance(result, TCon)
    return result


def rigid(type_: Type) -> dict[TVar, Type]:
    """For each variable of the type, a constant of its name. That stands for any type, and so
    equals no other."""
    return {var: TCon(_variable_name(i)) for i, var in enumerate(variables(type_))}


def is_rigid(type_: TCon) -> bool:
    return type_.name.startswith("'")


def _variable_name(number: int) -> str:
    lap, letter = divmod(number, 26)
    return f"'{chr(ord('a') + letter)}{lap or ''}"


@deep
def show_type(type_: Type, names: dict[TVar, str] | None = None, width: int | None = None) -> str:
    """A type as OCaml writes it. Types shown with the same `names` name their variables alike.

    >>> a, b = TVar(), TVar()
    >>> show_type(arrow(arrow(a, b), TCon("list", (TCon("*", (a, INT)),))))
    "('a -> 'b) -> ('a * int) list"
    """
    known = {} if names is None else names
    parts: list[str] = []

    def sequence(args: tuple[Type, ...], separator: str, binding: int) -> None:
        for i, arg in enumerate(args):
            parts.append(separator if i else "")
            write(arg, binding)

    def write(node: Type, binding: int) -> None:
        if width is not None and len(parts) > 8 * width:
            return
        match node := head(node):
            case TVar():
                parts.append(known.setdefault(node, _variable_name(len(known))))
            case TCon("->", (argument, result)):
                parts.append("(" if binding > 0 else "")
                write(argument, 1)
                parts.append(" -> ")
                write(result, 0)
                parts.append(")" if binding > 0 else "")
            case TCon("*", args):
                parts.append("(" if binding > 1 else "")
                sequence(args, " * ", 2)
                parts.append(")" if binding > 1 else "")
            case TCon(name, (argument,)):
                write(argument, 2)
                parts.append(f" {name}")
            case TCon(name, args):
                parts.append("(" if args else "")
                sequence(args, ", ", 0)
                parts.append(f") {name}" if args else name)

    write(type_, 0)
    text = "".join(parts)
    return text if width is None else shorten(text, width)
