"""Programs that grow in one direction, each with what it prints."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple


def record(n: int) -> tuple[str, int]:
    fields = [f"f{i}" for i in range(n)]
    lines = [
        f"type t = {{ {'; '.join(f'{f} : int' for f in fields)} }}",
        f"let r = {{ {'; '.join(f'{f} = 1' for f in fields)} }}",
        f"let sum r = {' + '.join(f'r.{f}' for f in fields)}",
        "let () = print_int (sum { r with f0 = 2 })",
    ]
    return "\n".join(lines), n + 1


def local_functions(n: int) -> tuple[str, int]:
    functions = [f"f{i} x = if x = k then {i} else f{(i + 1) % n} (x - 1)" for i in range(n)]
    group = "\nand ".join(functions)
    return f"let g k = let rec {group} in f0 1234\nlet () = print_int (g 0)", 1234 % n


def parameters(n: int) -> tuple[str, int]:
    names = [f"a{i}" for i in range(n)]
    return f"let f {' '.join(names)} = {' + '.join(names)}\nlet () = print_int (f{' 1' * n})", n


def stack(n: int) -> tuple[str, int]:
    return "Int(1)\n" * n + "Add\n" * (n - 1) + "Return", n


def wide_tuple(n: int) -> tuple[str, int]:
    inner, outer = [[f"{letter}{i}" for i in range(n)] for letter in "ab"]
    lines = [
        f"let make x = ({', '.join(['x'] * (n - 1))}, 1)",
        f"let sum ({', '.join(inner)}) = {' + '.join(inner)}",
        f"let {', '.join(outer)} = make 2",
        f"let () = print_int (sum ({', '.join(outer)}))",
    ]
    return "\n".join(lines), 2 * n - 1


def long_format(n: int) -> tuple[str, int]:
    text = f'Printf.sprintf "{"%d," * n}"{" 7" * n}'
    return f"let () = print_int (String.length ({text}))", 2 * n


class Shape(NamedTuple):
    make: Callable[[int], tuple[str, int]]
    size: int
    """The smaller of the two sizes that are compared."""
    what: str
    language: str = "ml"


SHAPES: Final = (
    Shape(record, 200, "fields of a record"),
    Shape(local_functions, 200, "local recursive functions"),
    Shape(parameters, 300, "parameters"),
    Shape(stack, 350, "values on the local stack", "zinc"),
    Shape(wide_tuple, 200, "parts of a tuple"),
    Shape(long_format, 200, "conversions in a format"),
)
