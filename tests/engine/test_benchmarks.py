"""The benchmarks measure what they say they do."""

import click
import pytest

from benchmarks import sources
from benchmarks.__main__ import line
from benchmarks.measure import Bench, Command, python
from benchmarks.rows import PROGRAMS, Row
from typed_zinc.engine import translate
from typed_zinc.program import Program


def test_generated_code_has_the_stated_length():
    texts = [sources.definitions_zinc(1000), sources.environment_zinc(100, 1000)]
    for text in [*texts, sources.sum_zinc(1000)]:
        assert len(Program.parse(text, "zinc").typing.require().judgements) == 1000


def test_generated_sources_are_well_typed():
    assert Program.parse(sources.library_lam(10)).check() == "int"
    assert "val run2 : int -> int" in Program.parse(sources.library_ml(20), "ml").check()


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_each_program_translates_and_has_its_plain_python(path):
    assert "def main():" in translate(Program.load(path))
    assert path.with_suffix(".py").is_file()


def test_a_wrong_output_or_a_failure_is_an_error(tmp_path):
    bench = Bench(tmp_path, 1, cpu=False)
    [cost] = bench.costs(Command(python("-S", "-c", "print(42)"), "42"))
    assert cost.megabytes > 1
    with pytest.raises(click.ClickException, match="must print '43'"):
        bench.costs(Command(python("-S", "-c", "print(42)"), "43"))
    with pytest.raises(click.ClickException, match="exited with 1"):
        bench.costs(Command(python("-S", "-c", "print(42); 1 / 0"), "42"))


def test_a_missed_target_is_named():
    assert line(Row("a", "b", "", 2.01, 2)).endswith("| 2.01× | ≤ 2× **missed** |")
    assert line(Row("a", "b", "", 1.99, 2)).endswith("| 1.99× | ≤ 2× met |")
