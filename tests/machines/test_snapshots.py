"""A snapshot hides nothing, on the machines of the other papers."""

import pytest

from typed_zinc.machines import MACHINES, machine
from typed_zinc.program import Program
from typed_zinc.report import trace

CAPTURE = r"(\f. f 2) ((\x y. x) 1)"
OTHERS = [name for name, row in MACHINES.items() if row.group.family not in ("ZINC", None)]
MIXTURES = [name for name in OTHERS if MACHINES[name].group.family == "taxonomy"]
RECURSIVE = "let rec f n = if n = 0 then nil else cons n (f (n - 1)) in f 2"


def states(name, text):
    run = machine(name).load(Program.parse(text))
    while run.result is None:
        yield run, run.show()
        run.step()


def cells(stacks):
    """Those of the stacks, and all that are inside them."""
    for stack in stacks:
        for cell in getattr(stack, "cells", ()):
            yield cell
            yield from cells(cell.inside.parts if cell.inside else ())


@pytest.mark.parametrize("name", [x for x in OTHERS if MACHINES[x].group.strategy == "by value"])
def test_the_captured_value_stays_in_sight(name):
    seen = [
        any((cell.name, cell.value) == ("x", "x = 1") for cell in cells(shown.stacks))
        or "x = 1" in shown.code
        for _, shown in states(name, CAPTURE)
    ]
    first, last = seen.index(True), len(seen) - seen[::-1].index(True)
    assert last - first > len(seen) / 3
    assert name == "sml-nj" or sum(seen[first:last]) >= last - first - 3  # Copying unnames it.


@pytest.mark.parametrize("name", OTHERS)
def test_a_closure_shows_its_code_and_named_environment(name):
    text = r"let x = 5 in (\f. f 2 + f 3) (\y. x)"
    closures = [
        cell.inside.parts
        for _, shown in states(name, text)
        for cell in cells(shown.stacks)
        if cell.inside and cell.inside.kind == "closure"
    ]
    named = [cell.name for code, slots in closures for cell in slots.cells if code]
    assert "x" in named or name == "tim"  # Its closures are two entries, each in sight.
    assert any(cell.name == "x" for _, shown in states(name, text) for cell in cells(shown.stacks))


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("cbv", ["environment", "spine", "code"]),
        ("static-krivine", ["environment", "local stack", "code"]),
        ("spine-zinc", ["environment", "spine", "local stack", "code"]),
        ("lazy-krivine", ["code", "environment"]),
        ("sec", ["code", "S", "E"]),
    ],
)
def test_a_frame_shows_all_its_parts(name, parts):
    frames = [
        [getattr(part, "name", "code") for part in cell.inside.parts]
        for _, shown in states(name, r"(\f:int -> int. f (f 1) + 2) (\x:int. x)")
        for cell in cells(shown.stacks)
        if cell.inside and cell.inside.kind == "frame"
    ]
    assert parts in frames


@pytest.mark.parametrize("name", [*MIXTURES, "Vm'+", "Va+Ac1_b+Sl", "static-krivine", "spine-zinc"])
def test_the_instruction_that_runs_is_marked_in_the_code_that_runs(name):
    run = machine(name).load(Program.parse(RECURSIVE))
    listing, exact = run.listing(), 0
    while run.result is None:
        at, shown = run.next_position(), run.show()
        assert shown.line == at.line and at.line in (run.running_lines() or range(len(listing)))
        marked = listing[at.line][slice(*at.columns or [None])].strip()
        assert marked and "∘" not in marked
        exact += shown.code.lstrip("(").startswith(marked.split(" ")[0].rstrip(","))
        run.step()
    assert exact > run.counts.steps / 3  # The other steps are parts of the marked combinator.


def test_each_occurrence_of_a_combinator_has_its_own_place():
    places = [run.next_position()[1:3] for run, _ in states("secd", "(1 + 2) * (3 + 4)")]
    assert len(set(places)) == len(places)


@pytest.mark.parametrize("name", [x for x in OTHERS if x != "sml-nj"])
def test_pending_frames_follow_the_recursion(name):
    def deepest(n):
        text = f"let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f {n}"
        run, depths = machine(name).load(Program.parse(text)), []
        while run.result is None:
            depths.append(run.pending_frames())
            run.step()
        assert min(depths) == depths[0] <= 1
        return max(depths)

    assert deepest(4) >= deepest(1) + 3


@pytest.mark.parametrize("name", OTHERS)
def test_a_trace_starts_at_a_function(name):
    program = Program.parse(RECURSIVE)
    first, second = [trace(program, name, start="f", visit=n, steps=0).states[0] for n in (1, 2)]
    assert 0 < first.step < second.step
