"""The fast engine: well-typed ZINC code, translated to Python functions that check nothing.

| Pass       | What it does                                                              |
|------------|---------------------------------------------------------------------------|
| `symbolic` | runs the stacks at translation time, which leaves the variables of `ir`   |
| `jumps`    | turns self tail calls into loops, and local functions into labels         |
| `arity`    | makes every call pass all that its callee takes                           |
| `scopes`   | places variables: locals, globals, extra arguments or closures            |
| `calls`    | keeps cycles of tail calls in constant space                              |
| `counters` | finds integers that cannot overflow                                       |
| `selection` | chooses statements, and with `inline` operators for the primitives        |
| `layout`   | writes jumps as Python's own loops and conditionals                       |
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
