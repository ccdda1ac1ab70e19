"""Programs, and faulty code made from them, for the tests of Choi and Ohori's machines."""

from dataclasses import fields, replace

from typed_zinc.core.pretty import show_term
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.types import BOOL, INT
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.types import Arrow
from typed_zinc.program import Program
from typed_zinc.testing import terms

MACHINES = ["cbv", "cbv-cont", "static-krivine", "spine-zinc"]

FIG2 = r"(\f. (\x. \y. x + y 4) (f 1 2) (f 3)) (\w. \z. w * z)"
SHADOWING = r"(\x. (\y. x) ((\x. x) 2)) 1"
FACTORIAL = "let rec fact n = if n = 0 then 1 else n * fact (n - 1) in fact 5"
CHOICE = r"let yes = 1 < 2 in (if yes then \a b. a - b else \a b. b) 9 4"


def programs(type_=None, **options):
    """Random terms, read back from their text so that they have positions."""
    return terms(type_, **options).map(lambda term: Program.parse(show_term(term)))


def instructions(code):
    return [instruction for _, instruction in c.layout(code) if instruction]


def rewrite(code, change):
    """A copy of the code, in which `change(old, copy)` stands for each instruction."""
    parts = {field.name: getattr(code, field.name) for field in fields(code)}
    inner = {
        name: rewrite(part, change) for name, part in parts.items() if isinstance(part, c.Code)
    }
    return change(code, replace(code, **inner))


def mutate(code, rng):
    """Static code with one instruction dropped, added, moved, replaced or given another type."""
    every = instructions(code)
    target = rng.choice(every)
    names = [i.name for i in every if isinstance(i, c.Grab | c.Rec)] or ["x"]
    types = [INT, BOOL, Arrow([INT], INT), Arrow([INT, INT], INT), Arrow([INT], Arrow([INT], INT))]

    def fresh(k):
        name, operator = rng.choice(names), OPERATORS[rng.choice("+<")]
        constant = rng.choice([1, True])
        options = [c.Acc(name, k), c.Grab(name, k), c.Const(constant, k), c.Prim(operator, k)]
        return rng.choice([*options, c.Push(k), c.Install(k), c.Return()])

    def edit(i):
        options = [fresh(i)]
        if not isinstance(i, c.Return):
            options += [i.next, fresh(i.next)]
            if not isinstance(i.next, c.Return):
                options += [replace(i.next, next=replace(i, next=i.next.next))]
        match i:
            case c.Acc() | c.Grab():
                options += [replace(i, name=rng.choice(names))] * 3
            case c.Const():
                options += [replace(i, value=rng.choice([2, False]))] * 3
            case c.MkCls() | c.Rec():
                options += [replace(i, type=rng.choice(types[2:]))] * 3
            case c.If():
                options += [
                    replace(i, spine=(INT,) * rng.randrange(3)),
                    replace(i, yes=i.no, no=i.yes),
                ]
                options += [replace(i, result=rng.choice(types))]
        return rng.choice(options)

    return rewrite(code, lambda old, copy: edit(copy) if old is target else copy)
