"""The ZINC machine of Choi and Park's Fig. 1, rule for rule, and the rules of the added
instructions. It shares no code with the embedding, which is tested against it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.evaluator import Block as Built
from typed_zinc.core.primitives import fits
from typed_zinc.core.source import shorten
from typed_zinc.core.types import EXN, TCon, Type, head
from typed_zinc.core.values import Function, PrimitiveError, show_stack, show_value, wrap
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label

Values: TypeAlias = Chain[object] | None
"""An environment, a local stack or a spine. None is ∅."""


class Suffix(NamedTuple):
    """The code C: what is left of a block from an instruction on."""

    block: z.Block
    start: int = 0


class Closure(Function):
    """cls(E, C)"""

    __slots__ = ("code", "env")
    __match_args__ = ("env", "code")

    def __init__(self, env: Values, code: Suffix) -> None:
        self.env = env
        self.code = code


class Frame(NamedTuple):
    """(E, L, C, S), with the handler of a `Try`."""

    env: Values
    local: Values
    code: Suffix
    spine: Values
    handler: Suffix | None = None


class State(NamedTuple):
    """(E, L, C, S, D)"""

    env: Values
    local: Values
    code: Suffix
    spine: Values
    dump: Chain[Frame] | None

    @property
    def instruction(self) -> z.Instruction:
        return self.code.block[self.code.start]


class Halted(NamedTuple):
    value: object


def start(block: z.Block) -> State:
    return State(None, None, Suffix(block), None, None)


def step(state: State, slots: dict[str, object]) -> State | Halted:
    """One transition, which may read or write the global `slots`. Raises `StuckError` if no rule
    applies, and `UncaughtError` if an exception finds no handler."""
    try:
        following = _figure_1(state) or _extensions(state, slots)
    except PrimitiveError as error:
        return _raise(Built.raised_by(error), state)
    except StuckError as error:
        raise error.at(state.instruction.span) from None
    if following is None:
        env, local, spine = [show_stack(v or ()) for v in (state.env, state.local, state.spine)]
        raise StuckError(
            f"the machine is stuck: no rule for {label(state.instruction)} applies to "
            f"environment {env}, local stack {local}, spine {spine}",
            state.instruction.span,
        )
    return following


def _figure_1(state: State) -> State | Halted | None:
    e, l, (block, at), s, d = state  # noqa: E741 - the paper's names
    c = Suffix(block, at + 1)
    match block[at], l, s, d:
        case z.Access(i), _, _, _ if e is not None and i < e.depth:
            return State(e, Chain(e[i], l), c, s, d)
        case z.Grab(), None, Chain(v, rest), _:
            return State(Chain(v, e), None, c, rest, d)
        case z.Grab(), None, None, Chain(Frame(e0, l0, c0, s0), below):
            return State(e0, Chain(Closure(e, state.code), l0), c0, s0, below)
        case z.Grab(), None, None, None:
            return Halted(Closure(e, state.code))
        case z.Push(), Chain(v, rest), _, _:
            return State(e, rest, c, Chain(v, s), d)
        case z.Return(), Chain(Closure(e0, c0), _), Chain(), _:
            return State(e0, None, c0, s, d)
        case z.Return(), Chain(v, _), None, Chain(Frame(e0, l0, c0, s0), below):
            return State(e0, Chain(v, l0), c0, s0, below)
        case z.Return(), Chain(v, _), None, None:
            return Halted(v)
        case z.Reduce(inner), _, _, _:
            return State(e, None, Suffix(inner), None, Chain(Frame(e, l, c, s), d))
        case z.Const(n), _, _, _:
            return State(e, Chain(n, l), c, s, d)
        case z.Add(), Chain(n1, Chain(n2, rest)), _, _ if type(n1) is int and type(n2) is int:
            return State(e, Chain(wrap(n1 + n2), rest), c, s, d)
    return None


def _extensions(state: State, slots: dict[str, object]) -> State | None:
    e, l, (block, at), s, d = state  # noqa: E741
    c = Suffix(block, at + 1)
    match block[at], l:
        case z.Prim(f), _ if _hold(operands := [*islice(l or (), len(f.operands))], f.operands):
            return State(e, Chain(f.function(*operands), l and l.drop(len(operands))), c, s, d)
        case z.Branch(inner), Chain(bool(b), rest):
            return State(e, rest, Suffix(inner) if b else c, s, d)
        case z.Let(), Chain(v, rest):
            return State(Chain(v, e), rest, c, s, d)
        case z.Drop(), Chain(_, rest):
            return State(e, rest, c, s, d)
        case z.Rec(inner), _:
            closure = Closure(None, Suffix(inner))
            closure.env = Chain(closure, e)
            return State(closure.env, l, c, s, d)
        case z.SetGlobal(name), Chain(v, rest):
            slots[name] = v
            return State(e, rest, c, s, d)
        case z.GetGlobal(name), _:
            if name not in slots:
                raise PrimitiveError.unset(name)
            return State(e, Chain(slots[name], l), c, s, d)
        case z.Make(k), _ if _hold(fields := list(l or ()), k.fields):
            return State(e, Chain(Built(k, fields), None), c, s, d)
        case z.Case(k, inner), Chain(Built() as v, _) if v.constructor.datatype is k.datatype:
            if v.constructor is k:
                return State(e, Chain.of(v.fields), Suffix(inner), s, d)
            return State(e, l, c, s, d)
        case z.Open(k), Chain(Built() as v, _) if v.constructor.datatype is k.datatype:
            if v.constructor is k:
                return State(e, Chain.of(v.fields), c, s, d)
            raise PrimitiveError.unmatched()
        case z.Field(k, i), Chain(Built() as v, rest) if v.constructor.datatype is k.datatype:
            if v.constructor is k:
                return State(e, Chain(v.fields[i], rest), c, s, d)
            raise PrimitiveError.unmatched()
        case z.Try(inner, handler), _:
            return State(e, None, Suffix(inner), None, Chain(Frame(e, l, c, s, Suffix(handler)), d))
        case z.Raise(), Chain(v, _) if _hold([v], [EXN]):
            return _raise(v, state)
    return None


def _raise(exception: object, state: State) -> State:
    dump = state.dump
    while dump is not None:
        (e0, l0, _, s0, handler), dump = dump.top, dump.rest
        if handler is not None:
            return State(e0, Chain(exception, l0), handler, s0, dump)
    raise UncaughtError(shorten(show_value(exception), 1000), state.instruction.span)


def _hold(values: Sequence[object], types: Sequence[Type]) -> bool:
    """Whether there is one value for each type, of the kind that its outermost constructor says."""

    def holds(value: object, type_: Type) -> bool:
        if isinstance(value, Built) and isinstance(type_ := head(type_), TCon):
            return value.constructor.datatype.name == type_.name
        return fits(value, type_)

    return len(values) == len(types) and all(map(holds, values, types))
