"""What is measured, against what, and the target of each."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Final, NamedTuple

from benchmarks import sources
from benchmarks.measure import ROOT, Bench, Command, Cost, python, typed_zinc
from benchmarks.scaling import SHAPES

PROGRAMS: Final = [
    path.with_suffix(".ml") for path in sorted((Path(__file__).parent / "programs").glob("*.py"))
]
"""Those that have plain Python beside them, which is written for `scale = 1`."""

_COUNT: Final = """
import sys
from typed_zinc.program import Program
for path in sys.argv[1:]:
    print(len(Program.load(path).typing.judgements))
"""


_RELEASE: Final = "4fbb1e8"
_FROM_FOLDER: Final = """
import runpy, sys
sys.path[0] = sys.argv.pop(1)
runpy.run_module("typed_zinc", run_name="__main__")
"""


class Row(NamedTuple):
    what: str
    against: str
    measured: str
    ratio: float
    target: float | None


def _time(what: str, against: str, ours: Cost, theirs: Cost, target: float | None) -> Row:
    measured = f"{ours.seconds:.3f} s / {theirs.seconds:.3f} s"
    return Row(what, against, measured, ours.seconds / theirs.seconds, target)


def _growth(what: str, against: str, costs: Sequence[Cost], target: int = 12) -> Iterator[Row]:
    large, small = costs
    yield _time(what, against, large, small, target)
    measured = f"{large.megabytes:.0f} MB / {small.megabytes:.0f} MB"
    yield Row(f"{what}: memory", against, measured, large.megabytes / small.megabytes, target)


def _verify(path: Path, instructions: int) -> Command:
    return Command(typed_zinc("verify", path), f"accepted by mypy ({instructions:,} instructions)")


def run(bench: Bench) -> Iterator[Row]:
    """The fast engine against plain Python, whose output it must match, and against OCaml."""
    ocamlc, plain, bytecode = shutil.which("ocamlc"), [], []
    for program in PROGRAMS:
        baseline, text = python(program.with_suffix(".py")), program.read_text(encoding="utf-8")
        path = bench.file(program.name, re.sub(r"let scale = \d+", "let scale = 1", text))
        answer = bench.output(baseline)
        commands = [Command(typed_zinc("run", path), answer), Command(baseline, answer)]
        if ocamlc:
            bench.output([ocamlc, "-o", compiled := bench.folder / path.stem, path])
            commands.append(Command([compiled], answer))
        ours, theirs, *ocaml = bench.costs(*commands)
        plain.append(ours.seconds / theirs.seconds)
        bytecode += [(ours.seconds / c.seconds, theirs.seconds / c.seconds) for c in ocaml]
        yield _time(f"`run` {path.name}", "plain Python", ours, theirs, 4)
    mean = f"geometric mean of {len(PROGRAMS)}"
    yield Row("`run`", "plain Python", mean, geometric_mean(plain), 2)
    for what, ratios in zip(("`run`", "plain Python"), zip(*bytecode, strict=True), strict=False):
        yield Row(what, "OCaml bytecode", mean, geometric_mean(ratios), None)


def checked(bench: Bench) -> Iterator[Row]:
    """The embedding with and without beartype, on a program long enough to outweigh start-up."""
    path = bench.file("sort.ml", sources.SORT_ML)
    checking = Command(typed_zinc("run", "--checked", path), "true 46368")
    plain = Command(typed_zinc("run", "--machine", "zinc", path), "true 46368")
    ours, theirs = bench.costs(checking, plain)
    yield _time("`run --checked`", "`run --machine zinc`", ours, theirs, 3)


def length(bench: Bench) -> Iterator[Row]:
    commands = [
        _verify(bench.file(f"long{size}.zinc", sources.definitions_zinc(size)), size)
        for size in (10_000, 1_000)
    ]
    yield from _growth("`verify`, 10,000 instructions", "1,000", bench.costs(*commands))


def depth(bench: Bench) -> Iterator[Row]:
    commands = [
        _verify(bench.file(f"deep{slots}.zinc", sources.environment_zinc(slots, 4_000)), 4_000)
        for slots in (100, 2)
    ]
    deep, shallow = bench.costs(*commands)
    yield _time("`verify`, environment 100 deep", "2 deep, both 4,000 long", deep, shallow, 3)


def shapes(bench: Bench) -> Iterator[Row]:
    """Each command, on a program that grows in one direction."""
    for make, size, what, language in SHAPES:
        programs = [(n, *make(n)) for n in (10 * size, size)]
        paths = [bench.file(f"{make.__name__}{n}.{language}", text) for n, text, _ in programs]
        for args, prints in (
            (["compile", "--to", "python"], ["code = c0"] * 2),
            (["verify"], ["accepted by mypy"] * 2),
            (["run"], [str(value) for *_, value in programs]),
        ):
            commands = map(Command, [typed_zinc(*args, path) for path in paths], prints)
            subject = f"`{args[0]}`, {10 * size:,} {what}"
            yield from _growth(subject, f"{size:,}", bench.costs(*commands), target=15)


def release(bench: Bench) -> Iterator[Row]:
    """`verify` against release 0.1, which git supplies, on that release's examples."""
    old, archive = bench.folder / "release", bench.folder / "release.zip"
    bench.output(["git", "archive", "--output", archive, _RELEASE])
    shutil.unpack_archive(archive, old)
    examples = sorted((old / "examples").glob("*.ml"))

    def both(*paths: Path) -> list[Cost]:
        ours, theirs = [python("-c", _FROM_FOLDER, root, "verify", *paths) for root in (ROOT, old)]
        bench.output(theirs)  # This fills its caches.
        accepted = f"{paths[-1].name}: accepted by mypy"
        return bench.costs(Command(ours, accepted), Command(theirs, accepted))

    what = f"`verify`, the {len(examples)} `.ml` examples"
    now, then = both(*examples)
    yield _time(what, "release 0.1", now, then, 0.6)
    singly = zip(*[both(path) for path in examples], strict=True)
    now, then = [Cost(sum(cost.seconds for cost in costs), 0) for costs in singly]
    yield _time(f"{what}, one at a time", "release 0.1", now, then, None)


def example(bench: Bench) -> Iterator[Row]:
    """mypy's cache holds the library, as it does for `verify`, but never the module itself."""
    examples = sorted((ROOT / "examples").glob("*.ml"))
    counts = map(int, bench.output(python("-c", _COUNT, *examples)).split())
    size, largest = max(zip(counts, examples, strict=True))
    short = bench.file("short.zinc", sources.sum_zinc(size))
    text = bench.output(typed_zinc("compile", short, "--to", "python"))
    module, cache = bench.file("short.py", text), bench.folder / "mypy"
    mypy = Command(
        python("-m", "mypy", "--strict", "--follow-imports=silent", "--cache-dir", cache, module),
        "Success",
        before=lambda: bench.file(module.name, f"{text}# {os.urandom(8).hex()}\n"),
    )
    bench.output(mypy.args)
    ours, theirs = bench.costs(_verify(largest, size), mypy)
    against = f"mypy, {size:,} instructions with short types"
    yield _time(f"`verify` {largest.name}", against, ours, theirs, 3)


def source(bench: Bench) -> Iterator[Row]:
    for ending, make, name in (
        ("ml", sources.library_ml, "val run1 : int -> int"),
        ("lam", sources.library_lam, "int"),
    ):
        paths = [bench.file(f"library{lines}.{ending}", make(lines)) for lines in (5_000, 500)]
        for args, prints in ((["check"], name), (["compile", "--to", "zinc"], "SetGlobal")):
            costs = bench.costs(*[Command(typed_zinc(*args, path), prints) for path in paths])
            yield from _growth(f"`{args[0]}`, 5,000 lines of .{ending}", "500", costs)


def start(bench: Bench) -> Iterator[Row]:
    path = bench.file("hello.ml", 'let () = print_endline "hello"\n')
    commands = Command(typed_zinc("run", path), "hello\n"), Command(python("-c", "pass"), "")
    ours, theirs = bench.costs(*commands, times=5)
    yield _time("`run` of one line of .ml", "`python -c pass`", ours, theirs, 15)


GROUPS: Final[dict[str, Callable[[Bench], Iterator[Row]]]] = {
    group.__name__: group
    for group in (run, checked, length, depth, shapes, release, example, source, start)
}
