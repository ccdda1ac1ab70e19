"""The examples of the README and the manual, and what the manual lists."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
import tokenize
from types import ModuleType

import pytest

from tests.support import ROOT, assert_rejected_where_marked, cli
from typed_zinc.core import limits

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", page.read_text("utf-8"))


def run_console(text):
    for command, expected in re.findall(r"(?ms)^\$ ([^\n]*)\n(.*?)(?=^\$ |\Z)", text):
        program, *arguments = shlex.split(command)
        assert program == "typed-zinc"
        _, out, err = cli(*arguments)
        found = re.sub(r"(?m) +$", "", err + out)
        assert doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS), found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    monkeypatch.setitem(sys.modules, "page", module := ModuleType("page"))
    for kind, text in blocks(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), vars(module))
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            test.globs = vars(module)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
        elif kind == "console":
            run_console(text)
        else:
            assert kind in ("sh", "text", "ocaml")


def test_mypy_rejects_the_marked_lines_and_no_others():
    pages = ["".join(text for kind, text in blocks(page) if kind == "python") for page in PAGES]
    marked = [text for text in pages if "# rejected" in text]
    assert len(marked) >= 4
    assert_rejected_where_marked(*marked, (ROOT / "examples/07-by-hand.py").read_text("utf-8"))


@pytest.mark.parametrize(
    ("name", "value"),
    [("01-figure-8.zinc", "<fun>"), ("03-spines.lam", "14"), ("04-polymorphism.lam", "16")],
)
def test_numbered_examples(name, value):
    assert cli("run", ROOT / "examples" / name) == (0, f"{value}\n", "")


def test_the_example_in_python():
    assert subprocess.check_output([sys.executable, ROOT / "examples/07-by-hand.py"]) == b"21\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8")) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")


def test_the_list_of_escapes_is_complete():
    found = set()
    for file in ROOT.glob("typed_zinc/**/*.py"):
        with tokenize.open(file) as stream:
            for token in tokenize.generate_tokens(stream.readline):
                ignore = token.type == tokenize.COMMENT and re.search(
                    r"type:\s*ignore", token.string
                )
                if ignore or token.string in ("Any", "cast"):
                    found.add((file.relative_to(ROOT / "typed_zinc").as_posix(), token.string))
    page = (ROOT / "docs/guarantees.md").read_text("utf-8")
    assert found == set(re.findall(r"(?m)^\| `([\w/]+\.py)` \| `([^`]+)` \|", page))


def test_the_stated_limits_are_the_real_ones():
    page = (ROOT / "docs/languages.md").read_text("utf-8")
    sizes = [
        size for name, size in vars(limits).items() if name.isupper() and name != "SOURCE_BYTES"
    ]
    assert [size for size in sizes if f"{size:,}" not in page] == []
    assert f"{limits.SOURCE_BYTES // 10**6} MB" in page
