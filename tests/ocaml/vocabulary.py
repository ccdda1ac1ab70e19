"""What random programs are made of: types, and the literals and operations of each."""

from typing import NamedTuple

# A type is a tuple: its constructor, then its arguments. A variable is ("'a1",).
INT, BOOL, UNIT, CHAR, STRING, FLOAT = BASE = [
    (name,) for name in ("int", "bool", "unit", "char", "string", "float")
]
EXN, PARAM = ("exn",), ("'p",)

LITERALS = {
    INT: ["0", "1", "2", "3", "(-1)", "7", "(-12)", "4611686018427387903", "0x4000000000000001"],
    BOOL: ["true", "false"],
    UNIT: ["()"],
    CHAR: ["'a'", "'m'", "'Z'", r"'\n'", r"'\233'"],
    STRING: ['""', '"a"', '"ab"', '"λ"', r'"\"\\"'],
    FLOAT: ["0.", "1.", "(-2.5)", "0.1", "1e308"],
}


PRINTERS = {
    "int": "print_int",
    "bool": "(fun b -> print_string (string_of_bool b))",
    "unit": "(fun () -> ())",
    "char": "print_char",
    "string": "print_string",
    "float": "(fun x -> if x = x then print_float x)",  # The sign of a NaN is the processor's.
    "list": "List.iter",
    "array": "Array.iter",
    "option": "(fun p -> function None -> print_char '-' | Some v -> p v)",
    "ref": "(fun p r -> p !r)",
    "t": "show_t",
    "r": "show_r",
    "'p": "p",
}


class Scheme(NamedTuple):
    type: tuple
    variables: tuple = ()


def arrow(*types):
    return types[0] if len(types) == 1 else ("->", types[0], arrow(*types[1:]))


def substitute(type_, table):
    return table.get(type_) or (type_[0], *[substitute(arg, table) for arg in type_[1:]])


def matches(pattern, type_, variables, table):
    """Whether `type_` is an instance of `pattern`. The instance is added to `table`."""
    if pattern in variables:
        return table.setdefault(pattern, type_) == type_
    if pattern[0] != type_[0] or len(pattern) != len(type_):
        return False
    return all(matches(p, t, variables, table) for p, t in zip(pattern[1:], type_[1:], strict=True))


def written(type_, variable=None):
    name, *args = type_
    parts = [written(arg, variable) for arg in args]
    if name in ("->", "*"):
        return f"({f' {name} '.join(parts)})"
    return variable if variable and name[0] == "'" else " ".join([*parts, name])


def operations():
    """Templates with the types of their holes and of their result, general in `a` and `b`."""
    a, b = ("'a",), ("'b",)
    list_a, list_b, array_a = ("list", a), ("list", b), ("array", a)
    rows = [
        *[(f"{{}} {op} {{}}", INT, INT, INT) for op in ("+", "-", "*", "/", "mod", "land", "lxor")],
        *[(f"{{}} {op} ({{}} land 31)", INT, INT, INT) for op in ("lsl", "lsr", "asr")],
        *[(f"{{}} {op} {{}}", FLOAT, FLOAT, FLOAT) for op in ("+.", "-.", "*.", "/.")],
        *[(f"{{}} {op} {{}}", BOOL, BOOL, BOOL) for op in ("&&", "||")],
        ("- {}", INT, INT),
        ("( - ) {}", INT, arrow(INT, INT)),
        ("not {}", BOOL, BOOL),
        ("float {}", INT, FLOAT),
        ("Char.code {}", CHAR, INT),
        ("String.length {}", STRING, INT),
        ("{} ^ {}", STRING, STRING, STRING),
        ("{}.[{} mod 2]", STRING, INT, CHAR),
        ('Printf.sprintf "%3d%s" {} {}', INT, STRING, STRING),
        ('Printf.printf "<%x>" {}', INT, UNIT),
        ("print_int {}", INT, UNIT),
        ("print_string {}", STRING, UNIT),
        ("ignore {}", a, UNIT),
        ("assert ({} || {})", BOOL, BOOL, UNIT),
        ("if {} then {}", BOOL, UNIT, UNIT),
        ("{} := {}", ("ref", a), a, UNIT),
        ("incr {}", ("ref", INT), UNIT),
        ("{}.({} mod 2) <- {}", array_a, INT, a, UNIT),
        ("{}.m <- {}", ("r", a), a, UNIT),
        ("! {}", ("ref", a), a),
        ("{}.({} mod 2)", array_a, INT, a),
        ("{}.m", ("r", a), a),
        ("{}.n", ("r", a), INT),
        ("{{ {} with n = {} }}", ("r", a), INT, ("r", a)),
        ("{{ {} with m = {} }}", ("r", b), a, ("r", a)),
        ("fst {}", ("*", a, b), a),
        ("{} |> {}", b, arrow(b, a), a),
        ("{} @@ {}", arrow(b, a), b, a),
        ("{} @ {}", list_a, list_a, list_a),
        ("List.rev {}", list_a, list_a),
        ("List.length {}", list_a, INT),
        ("List.map {} {}", arrow(b, a), list_b, list_a),
        ("List.filter {} {}", arrow(a, BOOL), list_a, list_a),
        ("List.iter {} {}", arrow(a, UNIT), list_a, UNIT),
        ("List.fold_left {} {} {}", arrow(a, b, a), a, list_b, a),
        ("List.fold_right {} {} {}", arrow(b, a, a), list_b, a, a),
        ("Array.make 2 {}", a, array_a),
        ("Array.init 2 {}", arrow(INT, a), array_a),
        ("Array.to_list {}", array_a, list_a),
    ]
    return [(text, holes, result, (a, b)) for text, *holes, result in rows]


OPERATIONS = operations()


def has(type_, found):
    return found(type_[0]) or any(has(arg, found) for arg in type_[1:])


def holds_function_in_cell(type_):
    if type_[0] in ("ref", "array", "r"):
        return has(type_, "->".__eq__)
    return any(map(holds_function_in_cell, type_[1:]))
