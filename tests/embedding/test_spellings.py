"""mypy and the checked run agree on ordinary Python, however it is spelt."""

import __future__

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.support import assert_rejected_where_marked
from typed_zinc import ZincError, run
from typed_zinc.core.values import show_value

TABLE = tomllib.loads(Path(__file__).with_name("spellings.toml").read_text("utf-8"))
PRELUDE = TABLE.pop("prelude")
CASES = {
    name: case
    for name, case in TABLE.items()
    if tuple(map(int, case.get("python", "3.11").split("."))) <= sys.version_info
}


def checked_run(source, file, flags):
    """The module is not in `sys.modules`, as a notebook's or a doctest's may not be."""
    file.write_text(PRELUDE + source, "utf-8")
    names = {"__name__": "builtins" if flags is None else __name__, "__file__": str(file)}
    exec(compile(PRELUDE + source, file, "exec", flags or 0), names)
    return show_value(run(names["code"], checked=True))


@pytest.mark.parametrize("flags", [None, __future__.annotations.compiler_flag])
@pytest.mark.parametrize("name", CASES)
def test_a_checked_run(name, flags, tmp_path):
    case, file = CASES[name], tmp_path / "case.py"
    if "value" in case:
        assert checked_run(case["source"], file, flags) == case["value"]
    else:
        with pytest.raises(ZincError, match=case["stops"]):
            checked_run(case["source"], file, flags)


def test_mypy():
    assert_rejected_where_marked(*[PRELUDE + case["source"] for case in CASES.values()])


def test_a_run_stays_checked_under_optimisation():
    script = """if True:
        from typed_zinc import *
        @primitive
        def liar() -> int: return b""
        print(run(int_(1, int_(2, add(ret()))), checked=True))
        for code in (bool_(True, int_(1, add(ret()))), liar(ret()), access(0, ret())):
            try: run(code, checked=True)
            except StuckError as error: print(error.message.split()[:3])
    """
    assert subprocess.check_output([sys.executable, "-O", "-c", script], text=True).split("\n") == [
        "3",
        "['Add', 'requires', 'int·int']",
        "['Prim(liar)', 'must', 'push']",
        "['Access(0)', 'requires', 'slot']",
        "",
    ]
