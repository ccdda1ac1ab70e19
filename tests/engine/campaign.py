"""Many random programs on both engines: `python -m tests.engine.campaign COUNT [FIRST_SEED]`.

Each seed gives two OCaml programs and some ZINC code. The embedding says what they should do.
"""

import random
import sys

from tests.engine import random_programs
from tests.engine.outcomes import on_wasm, outcome
from tests.ocaml import generator
from typed_zinc.core.errors import ExhaustedError, IllTypedError
from typed_zinc.program import Program
from typed_zinc.testing.code_strategies import CodeMaker


def programs(seed):
    yield Program.parse(random_programs.program(seed), "ml")
    yield Program.parse(generator.program(seed), "ml")
    yield Program.of_code(CodeMaker(random.Random(seed).randrange).unit(80))


def main(count, first=0):
    compared = differed = 0
    for seed in range(first, first + count):
        for kind, program in enumerate(programs(seed)):
            try:
                expected = outcome(program, "zinc", 1_000_000)
            except (IllTypedError, ExhaustedError):
                continue
            compared += 1
            if [outcome(program, "fast"), *on_wasm(program)] != [expected] * 4:
                differed += 1
                print(f"seed {seed}, program {kind} differs", flush=True)
    print(f"{differed} of {compared} programs differ")
    return bool(differed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
