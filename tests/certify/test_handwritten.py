"""The rules, `verify` and the checked run agree on mutants that are written as a person would.

`python -m tests.certify.test_handwritten N` tries N programs, each in every spelling.
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.certify.spellings import SPELLINGS, Writer
from typed_zinc import StuckError, UncaughtError, run
from typed_zinc.certify import verify
from typed_zinc.certify.importing import imported
from typed_zinc.core.values import show_value
from typed_zinc.testing.code_strategies import CodeMaker
from typed_zinc.zinc import machine

FUEL = 400


def by_figure_1(unit):
    state, slots = machine.start(unit.block), {}
    for _ in range(FUEL):
        if isinstance(state := machine.step(state, slots), machine.Halted):
            return show_value(state.value)
    return None


def under_beartype(path):
    with imported(path) as code:
        return show_value(run(code, checked=True, fuel=FUEL))


def outcome(action, *arguments):
    try:
        return action(*arguments)
    except (StuckError, UncaughtError) as error:
        return getattr(error, "exception", "stuck")


def campaign(count, folder):
    """How many modules were of each kind, and every disagreement."""
    maker = CodeMaker(random.Random(3).randrange, extended=True)
    units = [maker.mutate(maker.unit(14)) for _ in range(count)]
    modules = [(unit, Writer(unit, spelling)) for unit in units for spelling in SPELLINGS]
    paths = [folder / f"mutant{n}.py" for n in range(len(modules))]
    for path, (_, module) in zip(paths, modules, strict=True):
        path.write_text(module.text, "utf-8")
    kinds, wrong = Counter(), []
    for (unit, module), verdict in zip(modules, verify(paths), strict=True):
        faults, expected = module.typing.faults, outcome(by_figure_1, unit)
        blamed = {module.instructions.get(error.span.line) for error in verdict.errors}
        explained = all(" requires " in error.message for error in verdict.errors[:1])
        if bool(verdict) == bool(faults) or (faults and not (blamed & set(faults) and explained)):
            wrong.append(f"{module.text}{verdict!r}\nThe rules say: {list(faults.values())}")
        # A user's primitive has one type, so beartype may stop ill-typed code before Fig. 1 does.
        allowed = {expected, *["stuck"] * bool(faults)}
        if expected is not None and (found := outcome(under_beartype, verdict.name)) not in allowed:
            wrong.append(f"{module.text}gave {found}, and Fig. 1 gives {expected}")
        kinds["stuck" if expected == "stuck" else "ill typed" if faults else "well typed"] += 1
    return kinds, wrong


def test_the_three_judges_agree(tmp_path):
    kinds, wrong = campaign(20, tmp_path)
    assert not wrong, wrong[0]
    assert min(kinds["stuck"], kinds["well typed"]) >= 3 * len(SPELLINGS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        kinds, wrong = campaign(int(sys.argv[1]), Path(temporary))
    print(*wrong, f"{dict(kinds)}: {len(wrong)} disagreements", sep="\n\n")
    sys.exit(bool(wrong))
