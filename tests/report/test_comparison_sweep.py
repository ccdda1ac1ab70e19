import csv
import io
import json
import sys

import pytest

from tests.support import cli
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.machines import MACHINES, Machine
from typed_zinc.program import Program
from typed_zinc.report import compare, comparison, sweep

SUM = "let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum"
TWO = "--machine", "cbv", "--machine", "krivine"


def results(found):
    return [each.rows[0].result for each in found.comparisons.values()]


def test_each_size_is_a_comparison_of_the_applied_program():
    found = sweep(Program.parse(SUM), [4, 1, 4, 2])
    assert (list(found.comparisons), results(found)) == ([1, 2, 4], ["1", "3", "10"])
    assert found.comparisons[4].rows == compare(Program.parse(f"{SUM} 4")).rows


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("zinc", "Grab; Access(0); Access(0); Add; Return"),
        ("ml", "let () = print_int (read_int () + int_of_string Sys.argv.(1))"),
    ],
)
def test_the_other_languages(language, text):
    found = sweep(Program.parse(text, language), range(2, 4))
    assert results(found) == ["4", "6"]
    assert found.table().count("left out") == 1


def test_a_python_function_makes_each_program():
    assert results(sweep(lambda n: Program.parse(" + ".join("1" * n)), [2, 3], ["cam"])) == [
        "2",
        "3",
    ]


def test_a_machine_out_of_fuel_is_spared_the_larger_sizes(monkeypatch):
    monkeypatch.setattr(comparison, "PATIENT_FUEL", 1_000)
    found = sweep(Program.parse(SUM), [1, 30, 31], ["cbv", "krivine"])
    assert [row.error for row in found.comparisons[31].rows] == [
        None,
        "not run: out of fuel at size 30",
    ]
    *_, krivine, note = found.table().splitlines()
    assert krivine.split()[-2:] == ["-", "-"] and note.startswith(
        "at size 30, krivine: out of fuel"
    )
    assert (
        sweep(Program.parse(SUM), [30, 31], "krivine", fuel=50).comparisons[31].rows[0].steps == 50
    )


def test_a_long_table_is_broken_into_blocks():
    lines = sweep(Program.parse(r"\n. n"), range(1000, 1040), ["cbv"]).table().splitlines()
    sizes = [word for line in lines[::3] for word in line.split() if word.isdigit()]
    assert sizes == [str(n) for n in range(1000, 1040)] and max(map(len, lines)) <= 100


def test_refusals():
    for text in ("1", r"\b. if b then 1 else 2"):
        with pytest.raises(IllTypedError, match="a function of the size is required"):
            sweep(Program.parse(text), [1])
    for sizes in ([], range(10**12), [1.5], [2**62]):
        with pytest.raises(UsageError, match="size"):
            sweep(Program.parse(SUM), sizes)


def test_csv_and_json_hold_the_same(tmp_path):
    given = "compare", "-e", r"\n. pair n (6 / n)", *TWO, "--sizes", "0,2..6..4"
    code, out, _ = cli(*given, "--json", "--csv", tmp_path / "costs.csv")
    text = (tmp_path / "costs.csv").read_text()
    records = [{k: "" if v is None else str(v) for k, v in x.items()} for x in json.loads(out)]
    assert (code, list(csv.DictReader(io.StringIO(text)))) == (0, records)
    assert [(x["size"], x["result"]) for x in records[::2]] == [
        ("0", ""),
        ("2", "(2, 3)"),
        ("6", "(6, 1)"),
    ]
    assert cli(*given, "--csv", "-").out == text


@pytest.mark.parametrize(
    "options",
    [
        ["--sizes", "5..1"],
        ["--sizes", "1..4..0"],
        ["--sizes", "1-4"],
        ["--measure", "time"],
        ["--json", "--csv", "-"],
        ["--csv", "no/folder.csv"],
        ["--csv", "sum.lam"],
        ["--plot", "sum.jpg"],
    ],
    ids=" ".join,
)
def test_wrong_usage_is_found_before_the_run(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sum.lam").write_text(SUM)
    assert cli("compare", "sum.lam", *options)[:2] == (2, "")
    assert [file.read_text() for file in tmp_path.iterdir()] == [SUM]


def test_a_disagreement_names_its_size(monkeypatch):
    monkeypatch.setitem(MACHINES, "wrong", Machine("wrong", "sec:load", "Gives a type"))
    code, _, err = cli("compare", "-e", r"\n:int. n", "--sizes", "3", *TWO, "--machine", "wrong")
    assert code == 3 and "at size 3, one value is required" in err


def test_the_figure_has_the_counts_and_a_gap_for_a_failure():
    pytest.importorskip("matplotlib")
    found = sweep(Program.parse(r"\n. 6 / n"), range(3), ["cbv", "krivine"])
    steps, depth = found.figure(["steps", "max-depth"]).axes
    assert (steps.get_ylabel(), depth.get_ylabel()) == ("steps", "max depth")
    gap, *counts = steps.get_lines()[0].get_ydata()
    assert gap != gap and counts == [found.comparisons[n].rows[0].steps for n in (1, 2)]
    with pytest.raises(UsageError, match="none did"):
        sweep(Program.parse(r"\n. n / 0"), [1], ["cbv"]).figure()


@pytest.mark.parametrize(
    ("name", "start", "sizes"),
    [("a.pdf", b"%PDF", ["--sizes", "1..3"]), ("a.SVG", b"<?xml", []), ("a.png", b"\x89PNG", [])],
)
def test_plots(name, start, sizes, tmp_path):
    pytest.importorskip("matplotlib")
    assert cli("compare", "-e", SUM, *TWO, *sizes, "--plot", tmp_path / name).code == 0
    image = (tmp_path / name).read_bytes()
    assert image.startswith(start) and b"/Type3" not in image


def test_without_the_extra_a_plot_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    code, out, err = cli("compare", "-e", "1", "--plot", tmp_path / "a.pdf")
    assert (code, out) == (2, "") and ".[plot]" in err
