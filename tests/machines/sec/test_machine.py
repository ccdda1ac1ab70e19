import pytest

from typed_zinc.core.errors import ExhaustedError, UnsupportedError
from typed_zinc.machines import sec
from typed_zinc.program import Program


def test_the_transitions_of_fig_2():
    run, rows = sec.load(Program.parse(r"(\x:int. x) 1")), []
    while run.result is None:
        code, (s, e, c), *_ = run.show()
        shown = [[cell.value for cell in stack.cells] for stack in (s, e, c)]
        rows.append((shown[0], shown[1], [code, *shown[2]], run.step()))
    assert rows == [
        ([], [], [r"(\x:int. x) 1"], "t-app"),
        ([], [], [r"\x:int. x", "Fun(1)"], "t-lam"),
        ([], ["x"], ["x", "Lam(int)", "Fun(1)"], "t-var"),
        (["int"], ["x"], ["Lam(int)", "Fun(1)"], "Lam"),
        (["int -> int"], [], ["Fun(1)"], "Fun"),
        (["int -> int"], [], ["1", "Arg(int, int)"], "t-const"),
        (["int", "int -> int"], [], ["Arg(int, int)"], "Arg"),
        (["int"], [], ["∅"], "Done"),
    ]
    assert (run.result, run.counts.steps, run.counts.max_depth) == ("int", 8, 3)


def test_the_machine_and_not_the_main_checker_finds_the_error():
    run = sec.load(Program.parse(r"(\x:int. x) x"))
    with pytest.raises(
        sec.UndefinedIdentifierError, match="<text>:1:13: error: unbound variable x"
    ):
        run.finish()
    assert run.counts.steps == 5


def test_a_binder_needs_its_type():
    with pytest.raises(UnsupportedError, match=r"1:10: error: sec requires a type .* y has none"):
        sec.check(Program.parse(r"\x:int. (\y. y) x"))


def test_only_lam_is_taken():
    with pytest.raises(UnsupportedError, match=r"a \.lam program is required"):
        sec.check(Program.parse("Int(1); Return", "zinc"))


def test_fuel():
    with pytest.raises(ExhaustedError):
        sec.load(Program.parse("1 + 2")).finish(3)
