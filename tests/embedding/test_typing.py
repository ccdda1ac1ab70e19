"""mypy accepts each instruction where its rule holds, and elsewhere rejects its very line."""

import random
import re
from graphlib import TopologicalSorter

from tests.support import ROOT, assert_rejected_where_marked
from typed_zinc.certify.checkers import errors_in
from typed_zinc.core.types import ground
from typed_zinc.testing.code_strategies import CodeMaker
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label
from typed_zinc.zinc.rules import infer

PRELUDE = """\
from collections.abc import Callable
from typing import assert_type
from typed_zinc import *
from typed_zinc.core import ops
from typed_zinc.embedding import Arg, Halt, Mark

I = Cons[int, Nil]
II = Cons[int, I]
B = Cons[bool, Nil]
F = Fn[int, int]
class Shape(Data): ...
class Colour(Data): ...
class Dot(Constructor[Shape, Nil]): ...
class Line(Constructor[Shape, Cons[int, B]], rank=1): ...
class Red(Constructor[Colour, Nil]): ...
S = Cons[Shape, Nil]
X = Cons[Exn, Nil]
number: Global[int] = Global("number")
less = primitive(ops.lt)
second: Path[Cons[int, B], B] = pop(top())
"""

# Each row: the call, the indices of its operands (k last), of its result, and whether it holds.
RULES = """
ret()                 |                                        | Nil, I, int              | yes
ret()                 |                                        | I, Cons[F, I], F         | yes
ret()                 |                                        | Nil, Nil, int            | no
ret()                 |                                        | Nil, I, F                | no
ret()                 |                                        | Nil, B, int              | no
ret()                 |                                        | Nil, I, bool             | no
ret()                 |                                        | Nil, I, float            | no
grab(k)               | I, Nil, bool                           | Nil, Nil, Fn[int, bool]  | yes
grab(k)               | I, Nil, int                            | Nil, I, F                | no
grab(k)               | I, Nil, int                            | Nil, Nil, int            | no
grab(k)               | B, Nil, int                            | Nil, Nil, F              | no
grab(k)               | I, I, int                              | Nil, Nil, F              | no
push(k)               | Nil, Nil, F                            | Nil, I, int              | yes
push(k)               | Nil, Nil, int                          | Nil, I, int              | no
push(k)               | Nil, Nil, F                            | Nil, Nil, int            | no
push(k)               | Nil, Nil, F                            | Nil, B, int              | no
access(1, k)          | Cons[F, B], B, int                     | Cons[F, B], Nil, int     | yes
access(0, k)          | Cons[F, B], B, int                     | Cons[F, B], Nil, int     | no
access(2, k)          | II, I, int                             | II, Nil, int             | no
access(0, k)          | Nil, I, int                            | Nil, Nil, int            | no
access(-1, k)         | I, I, int                              | I, Nil, int              | no
access_at(pop(top()), k) | Cons[F, B], B, int                  | Cons[F, B], Nil, int     | yes
access_at(pop(top()), k) | Cons[F, I], B, int                  | Cons[F, I], Nil, int     | no
access_at(pop(top()), k) | I, I, int                           | I, Nil, int              | no
reduce(c, k)          | I, Nil, bool; I, Cons[bool, I], F      | I, I, F                  | yes
reduce(c, k)          | I, Nil, bool; I, II, F                 | I, I, F                  | no
reduce(c, k)          | I, I, int; I, II, F                    | I, I, F                  | no
reduce(c, k)          | Nil, Nil, int; I, II, F                | I, I, F                  | no
int_(1, k)            | Nil, I, int                            | Nil, Nil, int            | yes
int_(1, k)            | Nil, B, int                            | Nil, Nil, int            | no
int_(True, k)         | Nil, I, int                            | Nil, Nil, int            | no
bool_(True, k)        | Nil, B, int                            | Nil, Nil, int            | yes
bool_(True, k)        | Nil, I, int                            | Nil, Nil, int            | no
float_(1.0, k)        | Nil, Cons[float, Nil], int             | Nil, Nil, int            | yes
float_(1, k)          | Nil, Cons[float, Nil], int             | Nil, Nil, int            | no
unit(k)               | Nil, Cons[None, Nil], int              | Nil, Nil, int            | yes
unit(k)               | Nil, I, int                            | Nil, Nil, int            | no
char("a", k)          | Nil, Cons[str, Nil], int               | Nil, Nil, int            | yes
char("a", k)          | Nil, Cons[bytes, Nil], int             | Nil, Nil, int            | no
string(b"a", k)       | Nil, Cons[bytes, Nil], int             | Nil, Nil, int            | yes
string(b"a", k)       | Nil, Cons[str, Nil], int               | Nil, Nil, int            | no
add(k)                | Nil, I, int                            | Nil, II, int             | yes
add(k)                | Nil, I, int                            | Nil, I, int              | no
add(k)                | Nil, II, int                           | Nil, II, int             | no
add(k)                | Nil, I, int                            | Nil, Cons[int, B], int   | no
less(k)               | Nil, B, int                            | Nil, II, int             | yes
less(k)               | Nil, I, int                            | Nil, II, int             | no
less(k)               | Nil, B, int                            | Nil, Cons[bool, I], int  | no
branch(c, k)          | Nil, I, int; Nil, I, int               | Nil, Cons[bool, I], int  | yes
branch(c, k)          | Nil, I, int; Nil, I, int               | Nil, II, int             | no
branch(c, k)          | Nil, Nil, int; Nil, I, int             | Nil, Cons[bool, I], int  | no
branch(c, k)          | Nil, I, bool; Nil, I, int              | Nil, Cons[bool, I], int  | no
let(k)                | I, Nil, int                            | Nil, I, int              | yes
let(k)                | I, Nil, int                            | Nil, B, int              | no
let(k)                | I, Nil, int                            | Nil, Nil, int            | no
drop(k)               | Nil, Nil, int                          | Nil, I, int              | yes
drop(k)               | Nil, Nil, int                          | Nil, Nil, int            | no
rec(c, k)             | Cons[F, I], Nil, F; Cons[F, I], B, int | I, B, int                | yes
rec(c, k)             | II, Nil, int; II, B, int               | I, B, int                | no
rec(c, k)             | Cons[F, I], Nil, int; Cons[F, I], B, int | I, B, int              | no
set_global(number, k) | Nil, Nil, int                          | Nil, I, int              | yes
set_global(number, k) | Nil, Nil, int                          | Nil, B, int              | no
get_global(number, k) | Nil, I, int                            | Nil, Nil, int            | yes
get_global(number, k) | Nil, B, int                            | Nil, Nil, int            | no
make(Line, k)         | Nil, S, int                            | Nil, Cons[int, B], int   | yes
make(Line, k)         | Nil, S, int                            | Nil, II, int             | no
make(Red, k)          | Nil, S, int                            | Nil, Nil, int            | no
make(Dot, k)          | Nil, S, int                            | Nil, I, int              | no
case(Line, c, k)      | Nil, Cons[int, B], int; Nil, S, int    | Nil, S, int              | yes
case(Line, c, k)      | Nil, II, int; Nil, S, int              | Nil, S, int              | no
case(Red, c, k)       | Nil, Nil, int; Nil, S, int             | Nil, S, int              | no
case(Dot, c, k)       | Nil, Nil, bool; Nil, S, int            | Nil, S, int              | no
open_(Line, k)        | Nil, Cons[int, B], int                 | Nil, S, int              | yes
open_(Line, k)        | Nil, II, int                           | Nil, S, int              | no
open_(Red, k)         | Nil, Nil, int                          | Nil, S, int              | no
field_(Line, 1, k)    | Nil, Cons[bool, I], int                | Nil, Cons[Shape, I], int | yes
field_(Line, 0, k)    | Nil, B, int                            | Nil, S, int              | no
field_(Line, 2, k)    | Nil, I, int                            | Nil, S, int              | no
field_(Line, 0, k)    | Nil, I, int                            | Nil, X, int              | no
field_at(Line, second, k) | Nil, B, int                    | Nil, S, int              | yes
field_at(Line, second, k) | Nil, I, int                    | Nil, S, int              | no
field_at(Dot, second, k) | Nil, I, int                          | Nil, S, int              | no
try_(c, h, k)         | Nil, Nil, int; Nil, X, F; Nil, I, F    | Nil, Nil, F              | yes
try_(c, h, k)         | Nil, Nil, int; Nil, X, int; Nil, I, F  | Nil, Nil, F              | no
try_(c, h, k)         | Nil, Nil, int; Nil, I, F; Nil, I, F    | Nil, Nil, F              | no
try_(c, h, k)         | Nil, Nil, bool; Nil, X, F; Nil, I, F   | Nil, Nil, F              | no
raise_()              |                                        | Nil, X, F                | yes
raise_()              |                                        | Nil, S, F                | no
"""


def combinators():
    lines = [PRELUDE]
    for n, row in enumerate(RULES.strip().splitlines()):
        call, operands, result, holds = [cell.strip() for cell in row.split("|")]
        names = re.findall(r"\b[chk]\b", call)
        types = operands.split(";") if operands else []
        parameters = ", ".join(f"{x}: Code[{t}]" for x, t in zip(names, types, strict=True))
        lines.append(f"def rule{n}({parameters}) -> None:")
        lines.append(
            f"    c0: Code[{result}] = {call}" + ("" if holds == "yes" else "  # rejected")
        )
    return "\n".join(lines)


GADTS = f"""{PRELUDE}
def values(body: Code[Nil, Nil, F], program: Code[Nil, Nil, int]) -> None:
    a: Value[int] = Con(1)
    b: Value[F] = Cls(body, Nil())
    c: Value[int] = Cls(body, Nil())  # rejected
    d: Value[F] = Con(1)  # rejected
    e: Value[F] = Cls(body, Cons(a, Nil()))  # rejected
    empty: SpineStk[int, DumpStk[int, Nil, Nil]] = Mark()
    f: SpineStk[F, DumpStk[int, Nil, Nil]] = Arg(a, empty)
    g: SpineStk[int, DumpStk[int, Nil, Nil]] = Arg(a, empty)  # rejected
    h: SpineStk[F, DumpStk[int, Nil, Nil]] = Mark()  # rejected
    i: DumpStk[int, Nil, Nil] = Halt()
    assert_type(run(program, checked=True), int)
    assert_type(run(body)(1), int)
    run(body)("one")  # rejected
    run(program)(1)  # rejected

def unfinished(code: Code[I, Nil, int]) -> None:
    run(code)  # rejected

@primitive
def twice(f: F, n: int) -> int:
    return f(f(n))

def callback(k: Code[Nil, I, int]) -> None:
    a: Code[Nil, Cons[F, I], int] = twice(k)
    b: Code[Nil, Cons[Fn[bool, int], I], int] = twice(k)  # rejected

class Long(Cons[int, B]): ...
class Other(Cons[bool, B]): ...

def names(k: Code[Long, Nil, int]) -> None:
    a: Code[Cons[int, B], Nil, int] = named(Long, k)
    b: Code[Cons[bool, B], Nil, int] = named(Long, k)  # rejected
    c: Code[Cons[int, I], Nil, int] = named(Long, k)  # rejected
    d: Code[Cons[bool, B], Nil, int] = named(Other, k)  # rejected
    p: Path[Long, B] = pop(top())
    q: Path[Long, I] = pop(top())  # rejected
    r: Path[Long, Nil] = top()  # rejected
    s: Path[B, Nil] = pop(top())
    t: Path[Long, Nil] = chain(p, s)
    u: Path[Long, Nil] = chain(s, p)  # rejected
"""

# Each row is a program. The word after a `!` is the wrong one, and is put on a line of its own.
FORWARD = """
int  : Int(1) Push Grab Access(0) Return
F    : Int(1) Push Grab Grab Access(1) Return
int  : Reduce(F) Grab Access(0) Return Let Int(1) Push Access(0) Return
int  : Reduce(int) Reduce(int) Int(1) Return Int(2) Add Return Int(3) Add Return
int  : Const(True) Branch Int(1) Return Int(2) Return
bool : Int(1) Int(2) word(less) Return
int  : Rec(F) Grab Access(0) Push Access(1) Return Int(1) Push Access(0) Return
int  : Int(1) SetGlobal(number) GetGlobal(number) Int(2) Drop Return
int  : Const(True) Int(1) Make(Line) Case(Dot) Int(0) Return Open(Line) Return
int  : Try(int) Make(DivisionByZero) Raise Int(0) Return Return
int  : Int(1) Let Const(True) Let AccessAt(pop(top())) Return
bool : Const(True) Int(1) Make(Line) Field(Line,1) Return
bool : Const(True) Int(1) Make(Line) FieldAt(Line,second) Return
int  : Const(True) Int(1) Make(Line) Field(Line,1) !Return
int  : Const(True) Int(1) Make(Line) !Field(Line,2) Return
int  : Make(Red) !Field(Line,0) Return
int  : !Return
int  : Const(True) !Return
bool : Int(1) !Return
int  : Int(1) Push Int(2) !Return
int  : !Grab Access(0) Return
F    : Int(1) !Grab Access(0) Return
int  : !Push Int(1) Return
F    : Grab !Access(1) Return
int  : !Int(True) Return
int  : Int(1) !Add Return
int  : Int(1) Const(True) !Add Return
int  : Reduce(F) Grab Access(0) Return Int(1) !Add Return
int  : Reduce(int) Int(1) !Add Return Return
int  : Reduce(int) Const(True) !Return Return
int  : Int(1) Reduce(int) !Return Return
int  : Int(1) !Branch Int(1) Return Int(2) Return
int  : Const(True) Branch Const(True) !Return Int(2) Return
bool : Int(1) Const(True) !word(less) Return
bool : Int(1) Int(2) word(primitive(ops.lt)) Return
bool : Int(1) Const(True) !word(primitive(ops.lt)) Return
bool : Int(1) Const(True) !word(primitive(ops.equal)) Return
float : Const(None) Const("a") Const(b"a") Const(1.5) Return
float : !Const(1) Return
str  : Const(b"a") !Return
int  : !Let Int(1) Return
int  : !Drop Int(1) Return
int  : Rec(F) Int(1) !Return Int(1) Return
int  : Const(True) !SetGlobal(number) Int(1) Return
bool : GetGlobal(number) !Return
int  : Int(1) Int(1) !Make(Line) Int(1) Return
int  : Make(Red) !Case(Dot) Int(0) Return Int(1) Return
int  : Make(Red) !Open(Dot) Int(0) Return
int  : Try(int) Int(1) Return !Return Return
int  : Int(1) !Raise
"""


def first_errors(rows):
    """For each program in the forward notation, the index of the first word that mypy refuses."""
    lines, places = [*PRELUDE.splitlines(), "from typed_zinc.forward import *"], []
    for n, (result, words) in enumerate(rows):
        lines += [f"program{n}: Code[Nil, Nil, {result}] = (", f"    begin({result})"]
        places.append(range(len(lines) + 1, len(lines) + 1 + len(words)))
        lines += [*[f"    >> {word}" for word in words], ")"]
    [errors] = errors_in(["\n".join(lines)])
    assert all(any(line in place for place in places) for line in errors), errors
    return [next((i for i, line in enumerate(place) if line in errors), None) for place in places]


def test_each_rejection_of_a_combinator_is_on_its_line():
    assert_rejected_where_marked(combinators(), GADTS)


def test_in_the_forward_notation_mypy_points_at_the_wrong_word():
    rows = [(row.split(":")[0], row.split(":")[1].split()) for row in FORWARD.strip().splitlines()]
    marked = [next((i for i, w in enumerate(words) if w[0] == "!"), None) for _, words in rows]
    assert first_errors([(t, [w.lstrip("!") for w in words]) for t, words in rows]) == marked


def spell(type_):
    type_ = ground(type_)
    return f"Fn[{spell(type_.args[0])}, {spell(type_.args[1])}]" if type_.args else "int"


def test_the_forward_notation_agrees_with_the_rules_on_mutants():
    maker = CodeMaker(random.Random(3).randrange, extended=False)
    rows, faults = [], []
    for _ in range(150):
        typing = infer(unit := maker.mutate(maker.unit(8)))
        order = list(z.instructions(unit.block))
        words = [
            f"Reduce({spell(typing.judgements[i.block[0]].type)})"
            if isinstance(i, z.Reduce)
            else label(i)
            for i in order
        ]
        rows.append((spell(typing.type), words))
        faults.append(next((n for n, i in enumerate(order) if i in typing.faults), None))
    assert 20 < faults.count(None) < 130
    assert first_errors(rows) == faults


def test_the_embedding_has_no_escape_from_the_type_system():
    files = [*ROOT.glob("typed_zinc/embedding/*.py"), *ROOT.glob("stubs/**/*.pyi")]
    files += [ROOT / "typed_zinc" / name for name in ("forward.py", "fragments.py", "__init__.py")]
    escape = re.compile(r"\bAny\b|\bcast\b|type:\s*ignore|mypy:")
    assert len(files) > 10
    assert escape.search("x = cast(int, y)")
    assert [file.name for file in files if escape.search(file.read_text("utf-8"))] == []


def test_the_stubs_are_what_their_generator_writes():
    from stubs.generate import generated

    for name, text in generated().items():
        assert (ROOT / name).read_text("utf-8") == text


def test_the_embedding_has_no_circle_of_imports():
    imports = {
        file.stem: re.findall(r"from typed_zinc\.embedding\.(\w+) import", file.read_text("utf-8"))
        for file in ROOT.glob("typed_zinc/embedding/*.py")
    }
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("gadts") < order.index("checks") < order.index("running")
