"""The type system of Fig. 1, and of Fig. 28 for the other components, by inference.

   Γ ⊢ E : σ            Γ, x : σ ⊢ E : τ        Γ ⊢ E1 : R σ    Γ ⊢ E2 : σ →s τ
──────────────────    ────────────────────      ───────────────────────────────
Γ ⊢ push_s E : R σ    Γ ⊢ λs x. E : σ →s τ              Γ ⊢ E1 ∘ E2 : τ
"""

from __future__ import annotations

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.predefined import LIST, PAIR, Builder, Selector
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.primitives import type_of as type_of_constant
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, TCon, TVar, Type, head, show_type, variables
from typed_zinc.core.unify import MismatchError, unify
from typed_zinc.machines.taxonomy import syntax as s
from typed_zinc.machines.taxonomy.notation import show


def _result(component: s.Component, type_: Type) -> Type:
    return TCon("R" if component == "s" else f"R{component}", (type_,))


def _function(component: s.Component, argument: Type, result: Type) -> Type:
    return TCon(f"→{component}", (argument, result))


@deep
def type_of(expr: s.Expr, *, by_name: bool = False) -> Type:
    """The principal type of a closed expression, or `IllTypedError`. Marks have no type.

    `by_name` says that the fields of lists and pairs are thunks, as under Na and Nm.
    """
    scope: Scope[Type] = Scope()

    def require(required: Type, found: Type, expr: s.Expr) -> None:
        try:
            unify(required, found)
        except MismatchError:
            names: dict[TVar, str] = {}
            wanted, actual = (shorten(show_control_type(x, names)) for x in (required, found))
            message = f"{show(expr, 60)} must have type {wanted}, and has type {actual}"
            raise IllTypedError(message) from None

    def within(name: str, type_: Type, body: s.Expr) -> Type:
        scope.bind(name, type_)
        found = infer(body)
        scope.unbind(name)
        return found

    def infer(expr: s.Expr) -> Type:
        sigma, tau = TVar(), TVar()
        match expr:
            case s.Var(name, span):
                return scope.find(name, span)
            case s.Push(component, value):
                return _result(component, infer(value))
            case s.Lam(component, str(name), body, 1):
                return _function(component, sigma, within(name, sigma, body))
            case s.Seq(s.Label(), code):
                return infer(code)
            case s.Seq(first, second):
                found = head(infer(first))
                name = found.name if isinstance(found, TCon) else "R"
                component = "e" if name == "Re" else "k" if name == "Rk" else "s"
                require(_result(component, sigma), found, first)
                require(_function(component, sigma, tau), infer(second), second)
                return tau
            case s.Comb(primitive=Primitive() as primitive):
                operands, result = primitive.instantiate()
                if by_name and isinstance(primitive, Builder):
                    operands = [_result("s", operand) for operand in operands]
                elif by_name and isinstance(primitive, Selector):
                    result = _result("s", result)
                found = _result("s", result)
                for operand in reversed(operands):
                    found = _function("s", operand, found)
                return found
            case s.Comb(_, code) | s.Block(code):
                return infer(code)
            case s.Const(Built() as empty):
                return empty.constructor.instantiate()[1]
            case s.Const(value) if not isinstance(value, s.Mark | Built):
                return type_of_constant(value)
            case s.Cond(yes, no, False):
                require(found := infer(yes), infer(no), no)
                return _function("s", BOOL, found)
            case s.Rec(name, body):
                require(sigma, within(name, sigma, body), body)
                return sigma
            case _:
                raise IllTypedError(f"Fig. 1 has no rule for {show(expr, 60)}")

    variables(type_ := infer(expr))  # Refuses a type past the size limit.
    return type_


@deep
def show_control_type(type_: Type, names: dict[TVar, str] | None = None) -> str:
    """A type in the report's notation, such as `R ('a →s R 'a)`."""
    known = {} if names is None else names
    words: list[str] = []

    def write(node: Type, binding: int) -> None:
        node = head(node)
        if isinstance(node, TVar) or not node.args:
            words.append(show_type(node, known))
            return
        bracket = binding > 2 - len(node.args)
        words.append("(" * bracket)
        if node.name == LIST.name:
            write(node.args[0], 2)
            words.append(" list")
        elif len(node.args) == 1:
            words.append(f"{node.name} ")
            write(node.args[0], 2)
        else:
            write(node.args[0], 1)
            words.append(f" {node.name} ")
            write(node.args[1], int(node.name == PAIR.name))
        words.append(")" * bracket)

    variables(type_)
    write(type_, 0)
    return "".join(words)
