"""mypy refuses what is ill scoped or ill typed, in terms and in the evaluators themselves."""

from itertools import product
from pathlib import Path

from tests.support import assert_rejected_where_marked
from typed_zinc.certify.checkers import errors_in
from typed_zinc.core.errors import IllTypedError
from typed_zinc.machines.swierstra import krivine
from typed_zinc.program import Program

IMPORTS = """\
from typed_zinc import Cons, Fn, Nil
from typed_zinc.machines.swierstra import *
from typed_zinc.machines.swierstra import krivine
"""

BY_HAND = """
same: Term[Nil, Fn[int, int]] = Lam(Var(Top()))
first: Term[Nil, Fn[int, Fn[bool, int]]] = Lam(Lam(Var(Pop(Top()))))
a: Term[Nil, int] = App(App(first, Int(1)), Bool(True))
b: Term[Nil, int] = Let(Int(1), Arith("+", Var(Top()), Int(1)))
c: Term[Nil, bool] = If(Compare("<", Int(1), Int(2)), Bool(False), Bool(True))
loop: Term[Nil, Fn[int, bool]] = Fix(Lam(App(Var(Pop(Top())), Var(Top()))))
answer: int = krivine.evaluate(a).integer()

t1: Term[Nil, int] = Var(Top())  # rejected
t2: Term[Nil, Fn[int, int]] = Lam(Var(Pop(Top())))  # rejected
t3: Term[Nil, Fn[int, bool]] = Lam(Var(Top()))  # rejected
t4: Term[Nil, int] = App(same, Bool(True))  # rejected
t5: Term[Nil, int] = App(Int(1), Int(1))  # rejected
t6: Term[Nil, Fn[Fn[int, int], int]] = Lam(App(Var(Top()), Var(Top())))  # rejected
t7: Term[Nil, int] = Compare("<", Int(1), Int(2))  # rejected
t8: Term[Nil, int] = Arith("<", Int(1), Int(2))  # rejected
t9: Term[Nil, int] = Arith("+", Bool(True), Int(2))  # rejected
t10: Term[Nil, int] = If(Int(1), Int(1), Int(2))  # rejected
t11: Term[Nil, int] = If(Bool(True), Int(1), Bool(True))  # rejected
t12: Term[Nil, int] = Let(Bool(True), Var(Top()))  # rejected
t13: Term[Nil, Fn[int, int]] = Fix(Lam(Var(Pop(Top()))))  # rejected
t14: Term[Nil, int] = Int(True)  # rejected
opened: Term[Cons[int, Nil], int] = Var(Top())
krivine.evaluate(opened)  # rejected
krivine.evaluate(a).boolean()  # rejected

r1: Ref[Cons[bool, Cons[int, Nil]], int] = Pop(Top())
r2: Ref[Cons[bool, Cons[int, Nil]], int] = Top()  # rejected

one: Closed[int] = Closure(Int(1), Empty())
env: Env[Cons[int, Nil]] = Extend(one, Empty())
c1: Closed[int] = Clapp(Closure(same, Empty()), Closure(opened, env))
e1: Env[Cons[bool, Nil]] = Extend(one, Empty())  # rejected
e2: Env[Cons[int, Nil]] = Empty()  # rejected
c2: Closed[int] = Closure(opened, Empty())  # rejected
c3: Closed[int] = Clapp(one, one)  # rejected

x1: EvalContext[Fn[int, bool], bool] = ARG(one, MT())
x2: EvalContext[int, bool] = MT()  # rejected
x3: EvalContext[Fn[bool, int], int] = ARG(one, MT())  # rejected
x4: EvalContext[Fn[int, int], bool] = ARG(one, MT())  # rejected
"""

DATA = """\
from typed_zinc import Nil
from typed_zinc.machines.swierstra import *

ints: Term[Nil, List[int]] = MkCons(Int(1), MkNil())
both: Term[Nil, Pair[int, bool]] = MkPair(Head(ints), Null(Tail(ints)))
a: Term[Nil, int] = Fst(both)
b: Term[Nil, int] = Snd(both)  # rejected
c: Term[Nil, List[int]] = MkCons(Bool(True), ints)  # rejected
d: Term[Nil, bool] = Head(ints)  # rejected
e: Term[Nil, bool] = Null(both)  # rejected
f: Term[Nil, int] = Fst(ints)  # rejected
g: Term[Nil, int] = Head(MkCons(Int(1), MkCons(Bool(True), MkNil())))  # rejected
h: Term[Nil, int] = MkNil()  # rejected
"""


FAULTS = {
    "self.push(f, Argument(self.closure(x)))": "self.push(x, Argument(self.closure(f)))",
    "_Machine(body, Extend(self.closure(value), self.env), self.ctx)": (
        "_Machine(body, self.env, self.ctx)"
    ),
    "_Machine(term, self.env, Within(frame, self.ctx))": "_Machine(term, self.env, self.ctx)",
    "frame.contract(value).match(_Enter(ctx))": "frame.contract(value).match(_Enter(self.ctx))",
    "self.push(condition, Branches(self.closure(yes), self.closure(no)))": (
        "self.push(yes, Branches(self.closure(condition), self.closure(no)))"
    ),
}
"""Pieces of the Krivine machine, each with a slip that would break type preservation."""


def test_terms_built_by_hand_and_faults_planted_in_the_machine():
    machine = Path(krivine.__file__).read_text(encoding="utf-8")
    for right, wrong in FAULTS.items():
        assert machine.count(f"{right}\n") == 1
        machine = machine.replace(f"{right}\n", f"{wrong}  # rejected\n")
    assert_rejected_where_marked(IMPORTS + BY_HAND, machine, DATA)


TYPES = {
    "int": "int",
    "Fn[bool, int]": "bool -> int",
    "Fn[Fn[int, int], int]": "(int -> int) -> int",
}


def small_terms(size, depth=0):
    """Every term of that many nodes, in Python and in `.lam`. Some variables are unbound."""
    if size == 1:
        yield from [("Int(1)", "1"), ("Bool(True)", "true")]
        yield from [("Var(Top())", f"x{depth}"), ("Var(Pop(Top()))", f"x{max(depth - 1, 0)}")]
        return
    for python, lam in small_terms(size - 1, depth + 1):
        yield f"Lam({python})", rf"(\x{depth + 1}. {lam})"
    for left in range(1, size - 1):
        for f, x in product(small_terms(left, depth), small_terms(size - 1 - left, depth)):
            yield f"App({f[0]}, {x[0]})", f"({f[1]} {x[1]})"


def has_type(lam, type_):
    try:
        return bool(Program.parse(rf"(\it:{type_}. it) {lam}").check())
    except IllTypedError:
        return False


def test_mypy_accepts_no_small_term_that_the_checker_refuses():
    cases = list(product([term for size in range(1, 6) for term in small_terms(size)], TYPES))
    lines = [f"t{n}: Term[Nil, {type_}] = {term[0]}" for n, (term, type_) in enumerate(cases)]
    [errors] = errors_in([IMPORTS + "\n".join(lines) + "\n"])
    first = IMPORTS.count("\n") + 1
    accepted = {line for n, line in enumerate(lines, first) if n not in errors}
    typable = {
        line
        for line, ((_, lam), type_) in zip(lines, cases, strict=True)
        if has_type(lam, TYPES[type_])
    }
    assert accepted <= typable
    # Where a literal λ is applied to another, mypy needs one of them to have an annotation.
    assert all(line.count("Lam(") == 2 and "= App(Lam(" in line for line in typable - accepted)
