"""A statement that mypy refused, in the machine's terms: what is required, and what is there.

This decides nothing. It replays the statement on the signatures that mypy used, with the unifier
of the typing rules, until the first of them does not fit.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Final

from mypy import nodes as n
from mypy import types as t

from typed_zinc.certify.audit.tree import Tree
from typed_zinc.certify.audit.types import CODE, CONSTRUCTOR, as_instance_of, signatures
from typed_zinc.certify.audit.value import name_of
from typed_zinc.core.primitives import HOST_CLASSES
from typed_zinc.core.source import SHOWN_ENTRIES, dotted, missing_slot, shorten
from typed_zinc.core.types import TCon, TVar, Type, head, show_type
from typed_zinc.core.unify import MismatchError, unify

BLOCK: Final = "typed_zinc.forward.Block"
_CONS: Final = "typed_zinc.embedding.gadts.Cons"
_FN: Final = "typed_zinc.embedding.gadts.Fn"
_NAMES: Final = {"Fn": "->", "Exn": "exn"} | {c.__name__: name for name, c in HOST_CLASSES.items()}
EMPTY: Final = TCon("Nil")


class Misfit(Exception):
    def __init__(self, node: n.Context, message: str) -> None:
        self.node, self.message = node, message


def term(type_: t.Type | None, unknowns: dict[t.TypeVarId, TVar] | None = None) -> Type:
    """mypy's type as one of ZINC's. Type variables are unknowns if they are in `unknowns`."""
    if isinstance(type_, t.TypeAliasType) and type_.alias and type_.is_recursive:
        return TCon(type_.alias.name, tuple([term(argument, unknowns) for argument in type_.args]))
    match type_ := t.get_proper_type(type_):
        case t.Instance():
            bases = (as_instance_of(type_, name) for name in (_CONS, _FN, CODE, CONSTRUCTOR))
            seen = next((base for base in bases if base is not None), type_)
            name = _NAMES.get(seen.type.name, seen.type.name)
            return TCon(name, tuple([term(argument, unknowns) for argument in seen.args]))
        case t.CallableType():
            known = {**(unknowns or {}), **{variable.id: TVar() for variable in type_.variables}}
            parts = [*type_.arg_types[: type_.min_args], type_.ret_type]
            return TCon("Callable", tuple([term(part, known) for part in parts]))
        case t.TypeVarType():
            return (unknowns or {}).get(type_.id) or TCon(f"'{type_.name}")
        case t.NoneType():
            return TCon("unit")
        case t.LiteralType():
            return term(type_.fallback)
        case t.TupleType() if type_.partial_fallback.type.is_named_tuple:
            return term(type_.partial_fallback, unknowns)
        case t.TupleType():
            return TCon("*", tuple([term(item, unknowns) for item in type_.items]))
        case t.UnionType():
            members = [show_type(term(item, unknowns)) for item in type_.items]
            return TCon(f"({' | '.join(members)})")
    return TVar()


def _parameters(function: Type) -> tuple[Sequence[Type], Type]:
    """The parameters and the result of a Python function."""
    known = head(function)
    is_function = isinstance(known, TCon) and known.name == "Callable"
    return (
        (known.args[:-1], known.args[-1])
        if isinstance(known, TCon) and is_function
        else ((), known)
    )


def _cells(stack: Type) -> tuple[list[Type], Type]:
    cells = []
    while isinstance(stack := head(stack), TCon) and stack.name == "Cons":
        cells.append(stack.args[0])
        stack = stack.args[1]
    return cells, stack


def _shown(stack: Type, names: dict[TVar, str], *, rest: bool) -> str:
    cells, end = _cells(stack)
    words = [show_type(cell, names, 60) for cell in cells[: SHOWN_ENTRIES + 1]]
    words = [f"({word})" if " -> " in word or " * " in word else word for word in words]
    return dotted([*words, *["…"] * (rest and end is not EMPTY)])


def misfit(required: Sequence[Type], held: Sequence[Type]) -> str | None:
    """What is wrong, if the indices (environment, local stack, type) cannot be made equal."""
    for index, place in ((2, ""), (0, "environment"), (1, "local stack")):
        names: dict[TVar, str] = {}
        if place:
            cells, end = _cells(required[index])
            wanted = f"{_shown(required[index], names, rest=False)} on the {place}"
            if end is EMPTY:
                wanted = f"exactly {wanted}" if cells else f"an empty {place}"
            elif not cells:
                wanted = f"the {place} {show_type(end, names)}"
            elif index == 0 and all(isinstance(head(cell), TVar) for cell in cells):
                wanted = f"slot {len(cells) - 1} of the environment"
                slots, bottom = _cells(held[0])
                if bottom is EMPTY and len(slots) < len(cells):
                    shown = _shown(held[0], names, rest=True)
                    return f"requires {missing_slot(len(cells) - 1, len(slots), shown)}"
            said = f"requires {wanted}, which holds {_shown(held[index], names, rest=True)}"
        else:
            wanted, found = [show_type(types[index], names, 80) for types in (required, held)]
            said = f"requires code of type {wanted}, and the code here has type {found}"
        try:
            unify(required[index], held[index])
        except MismatchError:
            return said
    return None


def indices(type_: Type, name: str = "Code") -> Sequence[Type] | None:
    known = head(type_)
    return known.args[-3:] if isinstance(known, TCon) and known.name == name else None


class Explainer:
    def __init__(self, tree: Tree, lines: Sequence[str]) -> None:
        self.tree, self.lines = tree, lines
        assignments = [s for s in tree.walk() if isinstance(s, n.AssignmentStmt)]
        self.values = {getattr(s.lvalues[0], "node", None): s.rvalue for s in assignments}

    def explain(self, statement: n.Node) -> None:
        """Raises `Misfit` for the first instruction of the statement that does not fit."""
        parts = list(
            self.tree.walk(statement, lambda x: x is statement or not isinstance(x, n.Block))
        )
        shifts = [x for x in parts if isinstance(x, n.OpExpr) and x.op == ">>"]
        for shift in sorted(shifts, key=lambda x: (x.end_line or 0, x.end_column or 0)):
            self.word(shift.right, shift.left)
        value, expected = self.expectation(statement)
        if value is not None:
            self.code(value, expected)
        for call in parts:
            if isinstance(call, n.CallExpr) and call is not value:
                if len(call.args) == 1 and as_instance_of(self.tree.type_of(call.args[0]), BLOCK):
                    self.word(call.callee, call.args[0])
                if not isinstance(self.tree.parent[call], n.CallExpr):
                    self.code(call, TVar())

    def expectation(self, statement: n.Node) -> tuple[n.Expression | None, Type]:
        if isinstance(statement, n.AssignmentStmt):
            target = statement.lvalues[0]
            if statement.type or not getattr(target, "is_inferred_def", False):
                symbol = getattr(target, "node", None)
                declared = symbol.type if isinstance(symbol, n.Var) else self.tree.type_of(target)
                return statement.rvalue, term(declared)
            closed = TCon("Code", (EMPTY, EMPTY, TVar()))
            return statement.rvalue, closed if name_of(target) == "code" else TVar()
        if isinstance(statement, n.ReturnStmt):
            functions = [f for f in self.tree.around(statement) if isinstance(f, n.FuncItem)]
            results = [term(s.ret_type) for s in signatures(functions[0].type)]
            return statement.expr, results[0] if results else TVar()
        return None, TVar()

    def word(self, word: n.Expression, block: n.Expression) -> None:
        given = term(self.tree.type_of(block))
        if indices(given):
            raise Misfit(word, f"{self.text(word)} follows the Return that ends the program")
        self.follows(word, self.function(word), given)

    def follows(self, word: n.Expression, type_: Type, block: Type) -> None:
        for wanted in _parameters(type_)[0][:1]:
            required, held = indices(wanted, "Block"), indices(block, "Block")
            if required and held and (said := misfit(required, held)):
                raise Misfit(word, f"{self.text(word)} {said}")

    def function(self, node: n.Expression) -> Type:
        """The type of a word, a combinator or a constructor, before mypy fitted it to its place."""
        signature = self.chosen(node)
        if signature and isinstance(node, n.CallExpr) and signature.variables:
            formals, result = _parameters(term(signature))
            for argument, formal in zip(node.args, formals, strict=False):
                self.operand(argument, formal)
            if _parameters(result)[0]:
                return result
        return term(next(iter(signatures(self.declared(node))), self.tree.type_of(node)))

    def code(self, value: n.Expression, expected: Type) -> None:
        """Check a nest of combinators from the outside in, which is the order in which they run."""
        if (signature := self.chosen(value)) is None or not isinstance(value, n.CallExpr):
            self.fit(value, self.label(value), term(self.tree.type_of(value)), expected)
            return
        formals, result = _parameters(term(signature))
        pairs = list(zip(value.args, formals, strict=False))
        for argument, formal in pairs:
            if not indices(formal):
                self.operand(argument, formal)
        self.fit(value.callee, name_of(value), result, expected)
        for argument, formal in pairs:
            if indices(formal):
                self.code(argument, formal)

    def operand(self, argument: n.Expression, formal: Type) -> None:
        """Learn what a constructor, a path, a slot or a word says of the rule's variables."""
        wanted = _parameters(formal)[0]
        given = self.function(argument) if wanted else term(self.tree.type_of(argument))
        for block in wanted[:1]:
            self.follows(argument, given, block)
        with suppress(MismatchError):
            unify(formal, given)

    def fit(self, node: n.Expression, label: str, given: Type, expected: Type) -> None:
        required, held = indices(given), indices(expected)
        if required and held and (said := misfit(required, held)):
            raise Misfit(node, f"{label} {said}")
        if held and indices(given, "Block"):
            raise Misfit(node, "code is required, and no Return has closed this block")

    def declared(self, node: n.Expression) -> t.Type | None:
        """Its type before mypy tried to fit it to its place."""
        symbol = node.node if isinstance(node, n.RefExpr) else None
        if isinstance(symbol, n.FuncDef | n.OverloadedFuncDef | n.Var | n.Decorator):
            return symbol.type
        return self.tree.type_of(node)

    def chosen(self, call: n.Expression) -> t.CallableType | None:
        """The signature of a call. Of overloads, that for the numbers which it is given."""
        if not isinstance(call, n.CallExpr) or any(call.arg_names):
            return None
        found = signatures(self.declared(call.callee))
        numbers = [argument.value for argument in call.args if isinstance(argument, n.IntExpr)]
        for signature in found:
            formals = t.get_proper_types(signature.arg_types)
            literals = [x.value for x in formals if isinstance(x, t.LiteralType)]
            if len(found) == 1 or (literals and literals == numbers):
                return signature
        return None

    def label(self, node: n.Expression) -> str:
        value = self.values.get(node.node) if isinstance(node, n.NameExpr) else None
        known = isinstance(value, n.CallExpr)
        return f"{name_of(value)} (in {name_of(node)})" if value and known else self.text(node)

    def text(self, node: n.Expression) -> str:
        if isinstance(node, n.CallExpr) and name_of(node) == "word" and len(node.args) == 1:
            node = node.args[0]
        line = self.lines[node.line - 1].encode(errors="replace")
        if node.end_line != node.line or isinstance(node, n.OpExpr):
            return "this code" if isinstance(node, n.OpExpr) else name_of(node)
        return shorten(line[node.column : node.end_column].decode(errors="replace"), 60)
