"""The predefined names: from free variables to operations, and from those to ZINC's data."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, DataType
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.predefined import OPERATIONS, PAIR, Builder, Operation, Selector
from typed_zinc.core.recursion import deep
from typed_zinc.frontend.lam.scopes import free_variables, rebuilt


@deep
def with_predefined(term: t.Term, declared: Sequence[DataType] = ()) -> t.Term:
    r"""The term with each free `cons` and its like as an operation. One that lacks some of its
    operands is the function `\h t. cons h t`. `declared` are the term's own data types."""
    uses = {use for use in free_variables(term) if use.name in OPERATIONS}

    def visit(term: t.Term) -> t.Term:
        head, args = term, list[t.Term]()
        while isinstance(head, t.App) and len(args) < 2:
            args.insert(0, head.argument)
            head = head.function
        if isinstance(head, t.Var) and head in uses:
            operation = OPERATIONS[head.name]
            if len(args) == len(operation.params):
                return t.Prim(operation, tuple([visit(arg) for arg in args]), term.span)
            if not args:
                variables = [t.Var(name, term.span) for name in operation.params]
                function: t.Term = t.Prim(operation, tuple(variables), term.span)
                for name in reversed(operation.params):
                    function = t.Lam(name, function, None, term.span)
                return function
        return rebuilt(term, visit)

    term = visit(term) if uses else term
    if declared:
        _datatypes(term, declared)
    return term


@deep
def as_data(term: t.Term, declared: Sequence[DataType]) -> tuple[t.Term, tuple[DataType, ...]]:
    """The term with `Make`, `Match` and `Field` for its operations, and all its data types."""

    def visit(term: t.Term) -> t.Term:
        span = term.span
        match term := rebuilt(term, visit):
            case t.Prim(Builder() as builder, args):
                return t.Make(builder.constructor, args, span)
            case t.Prim(Selector() as selector, (pair,)) if selector.constructor.datatype is PAIR:
                return t.Field(pair, selector.constructor, selector.index, span)
            case t.Prim(Selector() as selector, (subject,)):
                names = [t.WILDCARD, t.WILDCARD]
                names[selector.index] = selector.name
                arm = t.Arm(selector.constructor, tuple(names), t.Var(selector.name, span))
                why = t.Lit(selector.failure().fields[0], span)
                failure = t.Raise(t.Make(STANDARD_EXCEPTIONS["Failure"], (why,), span), span)
                return t.Match(subject, (arm,), failure, span)
            case t.Prim(Operation() as test, (subject,)):
                arm = t.Arm(test.constructor, (), t.Lit(True, span))
                return t.Match(subject, (arm,), t.Lit(False, span), span)
            case _:
                return term

    if not _operations(term):
        return term, tuple(declared)
    return visit(term), _datatypes(term, declared)


def _operations(term: t.Term) -> dict[Operation, t.Term]:
    """Those that the term uses, each with one of its uses."""
    return {
        node.primitive: node
        for node in t.subterms(term)
        if isinstance(node, t.Prim) and isinstance(node.primitive, Operation)
    }


def _datatypes(term: t.Term, declared: Sequence[DataType]) -> tuple[DataType, ...]:
    """Types and constructors are told apart by name, so a term's own must differ from these.
    One that an annotation only named is taken to be the predefined type."""
    found = {datatype.name: datatype for datatype in declared}
    owners = {c.name: datatype for datatype in declared for c in datatype.constructors}
    for operation, use in _operations(term).items():
        ours = operation.constructor.datatype
        theirs = found.get(ours.name, ours)
        rivals = [owners.get(constructor.name, ours) for constructor in ours.constructors]
        rivals += [theirs] if theirs.constructors or len(theirs.params) != len(ours.params) else []
        if rival := next((rival for rival in rivals if rival is not ours), None):
            raise MalformedError(
                f"the predefined {operation.name} works on the type {ours.type}, so the term's "
                f"own type {rival.name} and its constructors require other names",
                use.span,
            )
        found[ours.name] = ours
    return tuple(found.values())
