"""Random types, and random values of them.

Each value is written twice, as Python and as an OCaml literal. So a fault that conversion makes
alike in both directions shows too.
"""

import random
from typing import NamedTuple

import pytest

from tests.library.building import library
from typed_zinc.library import Array, BoundaryError, Ref, Some

DECLARATIONS = """
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type ('a, 'b) either = Left of 'a | Neither | Right of 'b | Both of { b : 'b; mutable a : 'a }
type 'a box = { size : int; mutable held : 'a }
type 'a maybe = { maybe : 'a option }
type 'a outer = Outer of { inner : 'a maybe }
type sign = Minus | Zero | Plus
"""

SCALARS = {
    "int": [("0", 0), ("(-7)", -7), ("max_int", 2**62 - 1), ("min_int", -(2**62))],
    "float": [("1.5", 1.5), ("infinity", float("inf"))],
    "bool": [("true", True), ("false", False)],
    "unit": [("()", None)],
    "char": [("'a'", "a"), (r"'\200'", "\udcc8")],
    "string": [('""', ""), ('"é"', "é"), (r'"\255\000"', "\udcff\0")],
    "int64": [("0L", 0), ("Int64.min_int", -(2**63)), ("4294967297L", 2**32 + 1)],
}
ARITIES = {"list": 1, "option": 1, "array": 1, "ref": 1, "tree": 1, "box": 1, "either": 2, "*": 2}


class Kind(NamedTuple):
    name: str
    args: tuple = ()

    def __str__(self):
        args = [str(arg) for arg in self.args]
        if self.name == "*":
            return f"({' * '.join(args)})"
        return f"({', '.join(args)}) {self.name}" if args else self.name


def kind(rng, depth):
    name = rng.choice([*SCALARS, "sign", *[*ARITIES] * 3 * bool(depth)])
    return Kind(name, tuple(kind(rng, depth - 1) for _ in range(ARITIES.get(name, 0))))


def value(rng, of, size=3):
    """An OCaml literal, and a function from the library to the same value in Python."""

    def parts(*kinds):
        made = [value(rng, each, size - 1) for each in kinds]
        return [text for text, _ in made], lambda lib: [make(lib) for _, make in made]

    match of.name, rng.randrange(4) if size > 0 else 0:
        case name, _ if name in SCALARS:
            text, scalar = rng.choice(SCALARS[name])
            return text, lambda lib: scalar
        case "sign", _:
            name = rng.choice(["Minus", "Zero", "Plus"])
            return name, lambda lib: getattr(lib, name)()
        case "list" | "array", length:
            texts, make = parts(*of.args * length)
            if of.name == "list":
                return f"[{'; '.join(texts)}]", make
            return f"[|{'; '.join(texts)}|]", lambda lib: Array(make(lib))
        case "option", 0:
            return "None", lambda lib: None
        case "option", _:
            [text], make = parts(*of.args)
            explicit = of.args[0].name in ("option", "unit")
            return f"(Some {text})", lambda lib: Some(*make(lib)) if explicit else make(lib)[0]
        case "tree", 0:
            return "Leaf", lambda lib: lib.Leaf()
        case "either", 0:
            return "Neither", lambda lib: lib.Neither()
    template, kinds, build = {
        "ref": ("(ref {})", of.args, lambda lib: Ref),
        "*": ("({}, {})", of.args, lambda lib: lambda *items: items),
        "box": ("{{ size = {}; held = {} }}", (Kind("int"), *of.args), lambda lib: lib.Box),
        "tree": ("(Node ({}, {}, {}))", (of, *of.args, of), lambda lib: lib.Node),
        "either": rng.choice(
            [
                ("(Left {})", of.args[:1], lambda lib: lib.Left),
                ("(Right {})", of.args[1:], lambda lib: lib.Right),
                ("(Both {{ b = {}; a = {} }})", of.args[::-1], lambda lib: lib.Both),
            ]
        ),
    }[of.name]
    texts, make = parts(*kinds)
    return template.format(*texts), lambda lib: build(lib)(*make(lib))


def test_an_option_that_a_parameter_makes_ambiguous_is_explicit(tmp_path):
    source = """type 'a plain = Plain of 'a option
    let plain = Plain (Some 1)
    let nested : int option outer = Outer { inner = { maybe = Some None } }
    let same x = x = nested"""
    lib = library(tmp_path, DECLARATIONS + source)
    assert (lib.plain.value, lib.nested.inner.maybe) == (1, Some(None))
    assert lib.same(lib.nested) and not lib.same(lib.Outer(lib.Maybe(None)))


@pytest.mark.parametrize("seed", range(2))
def test_a_value_is_the_same_on_both_sides(tmp_path, seed):
    rng = random.Random(seed)
    cases = [(of, *value(rng, of)) for of in [kind(rng, 3) for _ in range(60)]]
    definitions = [
        f"let made{n} () : {of} = {text}\nlet is{n} x = x = made{n} ()\n"
        f"let through{n} f (x : {of}) : {of} = fst (f (x, 0))"
        for n, (of, text, _) in enumerate(cases)
    ]
    lib = library(tmp_path, DECLARATIONS + "\n".join(definitions))
    for n, (of, _, make) in enumerate(cases):
        made, same, through = [getattr(lib, f"{name}{n}") for name in ("made", "is", "through")]
        assert made() == make(lib), of
        assert same(make(lib)) and same(made()), of
        assert through(lambda pair: pair, make(lib)) == make(lib), of
        with pytest.raises(BoundaryError):
            same(object())
