"""Random OCaml programs that are made of what the engine optimises.

They compute with integers at the edges of 63 bits, loop, share local functions, apply functions to
too few and too many arguments, keep closures past their loop, and print or raise anywhere. Every
recursion takes from one counter, so each program ends.
"""

import random

PRELUDE = """
exception Out of int
type shape = Dot | Line of int | Box of int * int
let fuel = ref 60
let more () = decr fuel; !fuel > 0
let say n = print_int n; print_char ' '; n
let cells = Array.make 3 1
let later = ref (fun (n : int) -> n)
"""
NUMBERS = ["0", "1", "2", "3", "(-1)", "(-7)", "63", "max_int", "min_int", "(max_int - 1)"]
OPERATORS = ["+", "+", "-", "-", "*", "/", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr"]
RELATIONS = ["=", "<>", "<", "<=", ">", ">="]

# Each hole is a kind of phrase, then the names that are in scope for it besides the outer ones.
# x, y and z are integers, r is a ref, f takes one integer, and g takes two.
FORMS = {
    "int": [
        *["(<int> <operator> <int>)"] * 6,
        "(<int> + 1)",
        "(<int> - 1)",
        "(say <int>)",
        "(<unit>; <int>)",
        "cells.(<int> mod 3)",
        "(<f> <int>)",
        "(<g> <int> <int>)",
        "(if <bool> then <int> else <int>)",
        "(if <bool> then <int> else <int>)",
        "(if <bool> then raise (Out <int>) else <int>)",
        "(let x = <int> in <int x>)",
        "(let x = <int> and y = <int> in if x <relation> y then <int x y> else <int x y>)",
        "(let r = ref <int> in <unit r>; <int r>)",
        "(let f = <f> in <int f>)",
        "(let g = <g> in <int g>)",
        "(let f x = <int x> in if <bool> then f <int> else if <bool> then <int> else f <int>)",
        "(let rec g x y = if more () && <bool x y> then g <int x y> <int x y> else <int x y> in"
        " g <int> <int>)",
        "(let rec g x y = if more () then (if <bool x> then g y x else <int g x y>) else x in"
        " <int g>)",
        "(let rec f x = if more () then g <int x> x else <int x>"
        " and g y z = if more () && <bool y> then f <int y z> else if more () then <int f z> else z"
        " in <int f g>)",
        "(let rec f x = let rec g y z = if not (more ()) then <int x y> else if <bool y z> then"
        " g <int y> z else if <bool x> then f <int z> else <int y> in g x <int> in f <int>)",
        "(try <int> with Out x -> <int x> | Division_by_zero -> <int>)",
        "(match <int> with x -> <int x> | exception _ -> <int>)",
        "(match <shape>, <int> with Line x, 0 | Box (x, 1), _ -> <int x>"
        " | Box (x, y), _ when <bool x y> -> <int x y> | Dot, y -> <int y> | _ -> <int>)",
        "(compare <shape> <shape>)",
    ],
    "bool": [
        *["(<int> <relation> <int>)"] * 4,
        "(<bool> && <bool>)",
        "(<bool> || <bool>)",
        "(not <bool>)",
        "(<shape> <relation> <shape>)",
        "((<int>, [<int>]) <relation> (<int>, [<int>; <int>]))",
    ],
    "unit": [
        "ignore (say <int>)",
        "(<r> := <int>)",
        "(<r> := <int>)",
        "(incr <r>)",
        "(cells.(<int> mod 3) <- <int>)",
        "(later := <f>)",
        "(if <bool> then <unit>)",
        "(<unit>; <unit>)",
        "(for x = <int> land 3 to <int> mod 4 do <unit x> done)",
        "(for y = 2 downto <int> mod 3 do <unit y> done)",
        "(for z = max_int - 1 to max_int do <unit z> done)",
        "(while more () && <bool> do <unit> done)",
    ],
    "shape": ["(Line <int>)", "(Box (<int>, <int>))", "(if <bool> then <shape> else <shape>)"],
    "f": [
        "(fun x -> <int x>)",
        "(<g> <int>)",
        "(let f = !later in fun y -> if more () then f <int y> else y)",
        "(let z = <int> in fun y -> <int y z>)",
    ],
    "g": [
        "(fun x y -> <int x y>)",
        "(fun x -> <unit x>; fun z -> <int x z>)",
        "(if <bool> then <g> else <g>)",
    ],
}


def _leaves(kind, names):
    """The phrases of a kind that have no holes."""
    named = [name for name in names if name in kind]
    match kind:
        case "int":
            reads = [name.replace("r", "!r") for name in names if name in "xyzr"]
            return NUMBERS + reads * 8
        case "r":
            return named or ["(ref 0)"]
        case "f":
            return named * 3 + ["say", "succ"]
        case "g":
            return named * 3 + ["( - )", "max"]
    others = {"bool": ["true", "false"], "unit": ["()"], "shape": ["Dot", "(Line 0)"]}
    return {**others, "operator": OPERATORS, "relation": RELATIONS}[kind]


def _phrase(choose, kind, names, size):
    if size < 1 or kind not in FORMS:
        return choose(_leaves(kind, names))
    first, *holes = choose(FORMS[kind]).replace("<-", "←").split("<")
    parts = [first]
    for hole in holes:
        words, text = hole.split(">", 1)
        inner, *bound = words.split()
        share = (size - 1) * choose([0.5, 1, 2]) / len(holes)
        parts += [_phrase(choose, inner, sorted({*names, *bound}), share), text]
    return "".join(parts).replace("←", "<-")


def program(seed, size=25):
    choose = random.Random(seed).choice
    lines = [PRELUDE, f"let r = ref 0 let g = {_phrase(choose, 'g', [], size / 5)}"]
    for _ in range(3):
        phrase = _phrase(choose, "int", ["g", "r"], size)
        lines.append(f"let () = fuel := 60; try ignore (say {phrase}) with _ -> print_char '!'")
    lines.append(f"let _ = say {_phrase(choose, 'int', ['g', 'r'], size / 2)}")
    return "\n".join(lines)
