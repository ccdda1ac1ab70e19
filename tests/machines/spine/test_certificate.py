"""mypy against Fig. 6, and the emitted module against the machine."""

import random
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings

from tests.machines.spine.samples import CHOICE, FACTORIAL, FIG2, SHADOWING, mutate, programs
from tests.support import assert_rejected_where_marked, cli
from typed_zinc.certify import verify
from typed_zinc.certify.checkers import errors_in
from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, LimitError, UsageError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.types import INT
from typed_zinc.core.values import show_value
from typed_zinc.machines.spine import static
from typed_zinc.machines.spine.certificate import certify, certify_typing
from typed_zinc.machines.spine.rules import StaticTyping
from typed_zinc.program import Program

HAND_WRITTEN = """\
from typed_zinc.machines.spine.embedding import *

One = Cons[int, Nil]
none: Split[Nil, One, One] = take_none()
more: Split[One, One, Cons[int, One]] = take(none)
lost: Split[Nil, One, Nil] = take_none()  # rejected
changed: Split[Nil, One, Cons[bool, Nil]] = take_none()  # rejected
other: Split[One, One, Cons[bool, One]] = take(none)  # rejected

body: Code[One, Nil, One, int] = ret()
pending: Code[One, One, One, int] = ret()  # rejected
truth: Code[One, Nil, Cons[bool, Nil], int] = ret()  # rejected
present: Code[Nil, One, One, int] = grab(Cons, body)
absent: Code[Nil, Nil, One, int] = grab(Cons, body)  # rejected
truthful: Code[One, Nil, Nil, int] = int_(True, body)  # rejected
subtype: Code[Nil, Cons[bool, Nil], One, int] = grab(Cons, body)  # rejected

class Misnamed(Cons[int, One]): ...
inner: Code[Misnamed, Nil, One, int] = ret()
named: Code[One, One, One, int] = grab(Misnamed, inner)
skipped: Code[Nil, One, One, int] = grab(Misnamed, inner)  # rejected

class Local(One): ...
opened: Code[One, Nil, Local, int] = respell(lambda s: Cons(s.head, s.tail), body)
closed: Code[One, Nil, One, int] = respell(lambda s: Local(s.head, s.tail), opened)
cheat: Code[One, Nil, Cons[bool, Nil], int] = respell(lambda s: s, body)  # rejected

value: int = run(int_(1, push(grab(Cons, acc(lambda env: env.head, body)))))
wrong: str = run(int_(1, push(grab(Cons, acc(lambda env: env.head, body)))))  # rejected
"""

DATA = """\
from typed_zinc.machines.spine.embedding import *

Ints = Cons[List[int], Nil]
done: Code[Nil, Nil, Ints, List[int]] = ret()
one: Code[Nil, Nil, Cons[int, Nil], int] = ret()
a: Code[Nil, Nil, Cons[int, Ints], List[int]] = cons(done)
b: Code[Nil, Nil, Cons[bool, Ints], List[int]] = cons(done)  # rejected
c: Code[Nil, Nil, Cons[int, Cons[int, Nil]], List[int]] = cons(done)  # rejected
d: Code[Nil, Nil, Ints, int] = head(one)
e: Code[Nil, Nil, Cons[List[bool], Nil], int] = head(one)  # rejected
f: Code[Nil, Nil, Nil, int] = nil(one)  # rejected
g: Code[Nil, Nil, Cons[Pair[int, bool], Nil], int] = fst(one)
h: Code[Nil, Nil, Cons[Pair[int, bool], Nil], int] = snd(one)  # rejected
i: Code[Nil, Nil, Ints, int] = fst(one)  # rejected
j: Code[Nil, Nil, Cons[int, Cons[bool, Nil]], int] = pair(g)
k: Code[Nil, Nil, Cons[bool, Cons[int, Nil]], int] = pair(g)  # rejected
l: Code[Nil, Nil, Cons[int, Nil], bool] = null(ret())  # rejected
m: Code[Nil, Nil, Cons[List[bool], Nil], List[int]] = tail(done)  # rejected
"""


def test_mypy_judges_the_combinators():
    assert_rejected_where_marked(HAND_WRITTEN, DATA)


def mutants(sources, each, seed):
    rng = random.Random(seed)
    for source in sources:
        typing = static.load(Program.parse(source)).typing
        for _ in range(each):
            yield StaticTyping(mutate(typing.code, rng), typing.type)


@pytest.mark.parametrize("named_every", [2, 8])
def test_mypy_refuses_exactly_the_instructions_that_fig6_refuses(monkeypatch, named_every):
    monkeypatch.setitem(certify.__globals__, "_NAMED_EVERY", named_every)
    typings = list(mutants([FIG2, FACTORIAL, CHOICE, r"(\f. f true) (\x y. x)"], 30, seed=6))
    certificates = [certify_typing(typing, "mutant") for typing in typings]
    found = errors_in([certificate.text for certificate in certificates])
    for typing, certificate, errors in zip(typings, certificates, found, strict=True):
        faulty = {f"c{n}" for n, i in enumerate(typing.judgements) if i in typing.faults}
        assert {certificate.lines[n].variable for n in errors} == faulty, certificate.text
    assert 10 < sum(not typing.faults for typing in typings) < 60


def test_a_refusal_is_in_the_machines_terms_at_its_place_in_the_source():
    code = static.load(Program.parse(r"(\x. x) 1")).code
    [verdict] = verify([certify_typing(StaticTyping(code.next.next, INT), "<text>")])
    assert [str(error).split("\n")[0] for error in verdict.errors] == [
        "<text>:1:2: error: Grab(x) requires an argument, and the spine is empty"
    ]


def test_compiled_programs_are_accepted_and_give_the_reference_value():
    certificates = []

    @settings(max_examples=25)
    @given(programs(size=14))
    def emit(program):
        certificates.append(certificate := certify(program))
        assert show_value(certificate.run()) == show_value(evaluate(program.term))
        assert not re.search(r"\bAny\b|\bcast\b|type: ignore", certificate.text)

    emit()
    far = "let first = 1 in " + "let x = 2 in " * 200 + "first"
    words = r"let class = 1; é = 2; type = 3; code = \c0. c0 in code (class + é + type)"
    long = r"(if 1 < 2 then \x. x else \y. 0) 1" + " + 1" * 409
    certificates += [certify(Program.parse(source)) for source in (SHADOWING, far, words, long)]
    assert [certificate.run() for certificate in certificates[-4:]] == [1, 1, 6, 410]
    assert all(verify(certificates))


@pytest.mark.parametrize(
    ("source", "status", "said"),
    [(FIG2, 0, "14\n"), ("1 / 0", 2, "error: uncaught exception Division_by_zero\n")],
)
def test_the_module_is_a_script(tmp_path, source, status, said):
    path = tmp_path / "program.py"
    arguments = ["--machine", "static-krivine", "--to", "python", "-e", source, "-o", path]
    assert cli("compile", *arguments).code == 0
    done = subprocess.run([sys.executable, path], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout + done.stderr) == (status, said)


def test_the_command_verifies_a_typed_program_and_refuses_another():
    assert cli("verify", "--machine", "static-krivine", "-e", FIG2).code == 0
    assert cli("verify", "--machine", "static-krivine", "--no-typecheck", "-e", "1 2").code == 1


def test_the_embedding_runs_on_a_flat_stack_until_fuel_or_frames_end(monkeypatch):
    deep = certify(Program.parse("let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 3000"))
    assert deep.run() == 3000
    with pytest.raises(ExhaustedError, match="out of fuel"):
        deep.run(fuel=100)
    with pytest.raises(UsageError, match="beartype"):
        deep.run(checked=True)
    monkeypatch.setattr(limits, "STACK_FRAMES", 500)
    with pytest.raises(ExhaustedError, match="stack overflow"):
        deep.run()


@pytest.mark.parametrize(
    ("source", "limit"),
    [
        ("let first = 1 in " + "let x = 2 in " * 1001 + "first", "1,000 bindings"),
        (r"(\x. " * 300 + "1" + ")" * 300 + " 1" * 300, "weight of its types"),
        ("let first = 1 in " + "let x = first in " * 700 + "x", "paths to its variables"),
        (r"\x:int. " * 1500 + "x", "nodes"),
    ],
    ids=["reach", "types", "paths", "size"],
)
def test_what_mypy_could_not_bear_is_refused_by_name(source, limit):
    with pytest.raises(LimitError, match=rf"<text>:1:\d+: error: .*size limit.*{limit}"):
        certify(Program.parse(source))
