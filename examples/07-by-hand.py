"""ZINC code written in Python: Euclid's algorithm, with a Python function as a primitive.

`typed-zinc verify` or `mypy` checks this file, and `python` runs it under beartype.
"""

from typed_zinc import Fn, primitive, run
from typed_zinc.forward import Access, Branch, Grab, Push, Rec, Return, begin, word


@primitive
def is_zero(n: int) -> bool:
    return n == 0


@primitive
def remainder(a: int, b: int) -> int:
    return a % b


Binary = Fn[int, Fn[int, int]]

# fmt: off
code = (
    begin(Binary)
    >> Rec(Binary) >> Grab >> Grab  # The environment is b·a·gcd.
        >> Access(0) >> word(is_zero) >> Branch >> Access(1) >> Return
        >> Access(0) >> Access(1) >> word(remainder) >> Push
        >> Access(0) >> Push >> Access(2) >> Return
    >> Access(0) >> Return
)
# fmt: on

if __name__ == "__main__":
    gcd = run(code, checked=True)
    print(gcd(1071)(462))
