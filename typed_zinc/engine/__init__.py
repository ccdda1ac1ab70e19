"""The engines: well-typed ZINC code, translated to code that checks nothing.

`middle` holds what the back ends share. `python` is the fast engine, which this module runs, and
`wasm` is the back end for WebAssembly. Each folder lists its passes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `engine.runtime` is imported through here, and must not load the compiler.
    from typed_zinc.program import Program

__all__ = ["execute", "translate"]


def translate(program: Program) -> str:
    r"""The text of the Python module that `execute` runs. Ill-typed code is refused.

    >>> from typed_zinc.program import Program
    >>> program = Program.parse("let rec gcd a b = if b = 0 then a else gcd b (a mod b) in gcd")
    >>> "while True:" in translate(program)
    True
    """
    from typed_zinc.engine.python.module import Module

    return Module(program.code, program.typing).text()


def execute(program: Program) -> object:
    r"""Run a program and return its value, or raise `UncaughtError` or `ExhaustedError`.

    A function comes back as a curried Python callable, which may be given Python functions, and
    which raises `TypeError` for an argument of the wrong type.

    >>> from typed_zinc.program import Program
    >>> twice = execute(Program.parse(r"\f x. f (f x)"))
    >>> twice(lambda n: n * 3)(2), twice(str.upper, "a")
    (18, 'A')
    """
    from typed_zinc.engine.python.host import Host
    from typed_zinc.engine.python.module import Module

    return Host(Module(program.code, program.typing)).main(program.type)
