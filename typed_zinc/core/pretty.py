"""Terms as text. A term of `.lam` prints in the syntax that the parser reads back."""

from __future__ import annotations

from typing import Final, assert_never

from typed_zinc.core import terms as t
from typed_zinc.core.predefined import Operation
from typed_zinc.core.primitives import SYMBOLS
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import show_type
from typed_zinc.core.values import show_value

_OPEN, _COMPARISON, _SUM, _PRODUCT, _APPLICATION, _ATOM = range(6)
_LEVELS: Final = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "mod": _PRODUCT}

_Layout = list[str | tuple[t.Term, int]]


def operation_of(function: t.Lam) -> Operation | None:
    """The predefined name that the function stands for, where that name has no operands."""
    lambdas = [function, function.body] if isinstance(function.body, t.Lam) else [function]
    match body := lambdas[-1].body:
        case t.Prim(Operation() as operation, args) if body.span is function.span:
            bound = tuple([x.param for x in lambdas if not x.annotation and not x.strict])
            used = tuple([x.name for x in args if isinstance(x, t.Var)])
            if bound == used == operation.params and len(bound) == len(lambdas):
                return operation
    return None


def _layout(term: t.Term) -> tuple[int, _Layout]:
    """How tightly the term binds, and its words and subterms with the level each requires."""
    match term:
        case t.Var(name):
            return _ATOM, [name]
        case t.Lit(value):
            text = show_value(value)
            return _ATOM, [f"({text})" if text.startswith("-") else text]
        case t.Lam() if operation := operation_of(term):
            return _ATOM, [operation.name]
        case t.Lam(param, body, annotation):
            typed = "" if annotation is None else f":{show_type(annotation)}"
            binder = "!" * term.strict + param + typed
            return _OPEN, [
                f"\\({binder}). " if " list" in typed else f"\\{binder}. ",
                (body, _OPEN),
            ]
        case t.App(function, argument):
            return _APPLICATION, [(function, _APPLICATION), " ", (argument, _ATOM)]
        case t.Prim(primitive, (left, right)) if primitive in SYMBOLS:
            level = _LEVELS.get(SYMBOLS[primitive], _COMPARISON)
            return level, [(left, level), f" {SYMBOLS[primitive]} ", (right, level + 1)]
        case t.Prim(operation, args) | t.Make(operation, args):
            operands: _Layout = [part for arg in args for part in (" ", (arg, _ATOM))]
            return _APPLICATION if args else _ATOM, [operation.name, *operands]
        case t.If(test, yes, no):
            return _OPEN, ["if ", (test, _OPEN), " then ", (yes, _OPEN), " else ", (no, _OPEN)]
        case t.Let(name, value, body) | t.LetRec(name, value, body):
            mark = "!" * term.strict if isinstance(term, t.Let) else "rec "
            return _OPEN, [f"let {mark}{name} = ", (value, _OPEN), " in ", (body, _OPEN)]
        case t.LetGroup(bindings, body):
            parts: _Layout = []
            for name, value in bindings:
                parts += [f"{' and' if parts else 'let rec'} {name} = ", (value, _OPEN)]
            return _OPEN, [*parts, " in ", (body, _OPEN)]
        case t.Match(subject, arms, default):
            parts = ["match ", (subject, _OPEN), " with"]
            for constructor, names, body in arms:
                parts += [f" | {' '.join((constructor.name, *names))} -> ", (body, _COMPARISON)]
            return _OPEN, parts if default is None else [*parts, " | _ -> ", (default, _OPEN)]
        case t.Field(subject, _, index):
            return _ATOM, [(subject, _ATOM), f".{term.name or index}"]
        case t.Raise(exception):
            return _APPLICATION, ["raise ", (exception, _ATOM)]
        case t.Try(attempt, name, body, caught, handler):
            parts = ["match ", (attempt, _OPEN), f" with {name} -> ", (body, _COMPARISON)]
            return _OPEN, [*parts, f" | exception {caught} -> ", (handler, _OPEN)]
        case _:
            assert_never(term)


@deep
def show_term(term: t.Term, width: int | None = None) -> str:
    """The term on one line. With a `width`, the time does not depend on the term's size."""
    parts: list[str] = []

    def write(term: t.Term, required: int, depth: int) -> None:
        if width is not None and len(parts) > width:
            return
        if width is not None and depth > width:
            parts.append("…")
            return
        level, layout = _layout(term)
        for part in ["(", *layout, ")"] if level < required else layout:
            if isinstance(part, str):
                parts.append(part)
            else:
                write(part[0], part[1], depth + 1)

    write(term, _OPEN, 0)
    return "".join(parts) if width is None else shorten("".join(parts), width)
