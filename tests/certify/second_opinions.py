"""Print how exact each installed checker is: `python -m tests.certify.second_opinions`."""

from importlib.metadata import version
from importlib.util import find_spec

from tests.certify.test_agreement import MUTANTS
from typed_zinc.certify import CHECKERS, certify_code, verify
from typed_zinc.zinc.rules import infer

if __name__ == "__main__":
    units = [unit for group in MUTANTS.values() for unit in group]
    typed = [not infer(unit).faults for unit in units]
    certificates = [certify_code(unit) for unit in units]
    print(f"| Checker | Accepts, of {typed.count(False):,} ill typed ", end="")
    print(f"| Refuses, of {typed.count(True):,} well typed |\n|---|---|---|")
    for checker in filter(find_spec, CHECKERS):
        pairs = [(bool(v), t) for v, t in zip(verify(certificates, checker), typed, strict=True)]
        wrong = pairs.count((True, False)), pairs.count((False, True))
        print(f"| {checker} {version(checker)} | {wrong[0]} | {wrong[1]} |", flush=True)
