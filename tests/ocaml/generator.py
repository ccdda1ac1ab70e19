"""Random OCaml programs that are well typed, end, and print as they go.

`program(seed)` picks a type and then an expression of that type. Every recursion is on a smaller
argument, and no mutable cell holds a function, so every program ends. Any subexpression may print,
assign or raise, so the order of evaluation shows. Names come from a small pool and shadow each
other.
"""

import random

from tests.ocaml.vocabulary import (
    BASE,
    BOOL,
    CHAR,
    EXN,
    INT,
    LITERALS,
    OPERATIONS,
    PARAM,
    PRINTERS,
    STRING,
    UNIT,
    Scheme,
    arrow,
    has,
    holds_function_in_cell,
    matches,
    substitute,
    written,
)

NAMES = ["x", "y", "z", "f", "g", "x'", "def", "lambda", "self", "pass", "_k", "push"]
HANDLER = "E1 n | E2 (_, n) -> print_int n | Failure s -> print_string s | _ -> print_char '!'"


def applied(constructor, parts):
    if constructor == "::":
        return f"({parts[0]} :: {parts[1]})"
    return f"({constructor} ({', '.join(parts)}))" if parts else constructor


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.serial = 0
        self.extra = self.pick(BASE)  # The record's third field.
        options = [PARAM, INT, self.pick(BASE), ("t", PARAM), ("option", PARAM), ("*", INT, PARAM)]
        self.variant = [("K0", [])] + [
            (f"K{i}", [self.pick(options) for _ in range(self.random.randrange(4))])
            for i in range(1, self.random.randint(2, 5))
        ]
        self.random.shuffle(self.variant)

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self, stem):
        self.serial += 1
        return f"{stem}{self.serial}"

    def type(self, env, depth=2):
        if env and self.chance(0.3):
            scheme = self.pick(list(env.values()))
            if not scheme.variables:
                return scheme.type
        if depth == 0 or self.chance(0.45):
            return self.pick([INT, INT, INT, *BASE])
        name = self.pick(["*", "*", "->", "->", "list", "option", "t", "t", "r", "ref", "array"])
        arity = {"*": self.pick([2, 2, 3]), "->": 2}.get(name, 1)
        type_ = (name, *[self.type(env, depth - 1) for _ in range(arity)])
        return INT if holds_function_in_cell(type_) else type_

    def constructors(self, type_):
        """The alternatives of a variant type, each with the types of its fields."""
        match type_:
            case ("list", item):
                return [("[]", []), ("::", [item, type_])]
            case ("option", item):
                return [("None", []), ("Some", [item])]
            case ("t", item):
                table = {PARAM: item}
                return [(k, [substitute(f, table) for f in fields]) for k, fields in self.variant]
            case ("exn",):
                standard = [("Not_found", []), ("Division_by_zero", []), ("Failure", [STRING])]
                return [("E0", []), ("E1", [INT]), ("E2", [self.extra, INT]), *standard]
        return []

    def shape(self, type_, part, smallest=False):
        """The text of a value or a pattern of the type, with `part` for what lies inside."""
        name, *args = type_
        if type_ in LITERALS:
            return self.pick(LITERALS[type_])
        if name == "*":
            return f"({', '.join([part(arg) for arg in args])})"
        if name == "ref":
            return f"{{ contents = {part(args[0])} }}"
        if name == "r":
            fields = self.random.sample([("n", INT), ("m", args[0]), ("e", self.extra)], 3)
            return f"{{ {'; '.join([f'{label} = {part(t)}' for label, t in fields])} }}"
        if name == "array" or (name == "list" and self.chance(0.5)):
            items = "; ".join([part(args[0]) for _ in range(self.pick([0, 1, 2, 2, 2, 3]))])
            return f"[| {items} |]" if name == "array" else f"[{items}]"
        options = [(k, fs) for k, fs in self.constructors(type_) if not (smallest and type_ in fs)]
        constructor, fields = self.pick(options)
        return applied(constructor, [part(field) for field in fields])

    def pattern(self, type_, bound, depth=2, total=False):
        """A pattern, whose variables are added to `bound`. If that is None, it has none."""

        def variable():
            name = self.pick(NAMES)
            if bound is None or name in bound:
                return "_"
            bound[name] = Scheme(type_)
            return name

        opaque = type_[0] == "->" or type_[0][0] == "'"
        refutable = type_[0] not in ("*", "r", "ref", "unit")
        if opaque or depth == 0 or (total and refutable) or self.chance(0.15):
            return variable()
        if type_ == CHAR and self.chance(0.3):
            return "('a' .. 'm')"
        if self.chance(0.15):
            return f"({self.pattern(type_, None, depth)} | {self.pattern(type_, None, depth)})"
        if type_[0] == "*" and type_[1:] == (type_[1], type_[1]) and self.chance(0.5):
            one, other = self.pattern(type_[1], bound, 0), self.pattern(type_[1], None, 1, total)
            return f"(({one}, {other}) | ({other}, {one}))"
        text = self.shape(type_, lambda part: self.pattern(part, bound, depth - 1, total))
        if self.chance(0.15) and (name := variable()) != "_":
            return f"({text} as {name})"
        return text

    def case(self, subject, result, env, size, prefix=""):
        bound = {}
        pattern = self.pattern(subject, bound, 3)
        env = env | bound
        guard = f" when {self.expr(BOOL, env, size // 2)}" if self.chance(0.25) else ""
        return f"{prefix}{pattern}{guard} -> {self.expr(result, env, size)}"

    def cases(self, subject, result, env, size):
        count = self.random.randint(1, 4)
        cases = [self.case(subject, result, env, size // count) for _ in range(count)]
        if self.chance(0.93):
            cases.append(f"_ -> {self.expr(result, env, size // count)}")
        return " | ".join(cases)

    def expr(self, type_, env, size):
        if size <= 1:
            text = self.use(type_, env, 0) if self.chance(0.7) else None
            text = text or self.build(type_, env, 0)
        else:
            forms = [self.build, self.use, self.use, self.operation, self.operation, self.control]
            while not (text := self.pick([*forms, self.control])(type_, env, size - 1)):
                pass
        if self.chance(0.12):
            return f'(print_string "{self.fresh("#")}"; {text})'
        return text

    def each(self, types, env, size):
        return [self.expr(type_, env, size // len(types)) for type_ in types]

    def build(self, type_, env, size):
        """An expression that constructs a value of the type."""
        if type_[0][0] == "'":
            return next(name for name, scheme in env.items() if scheme == Scheme(type_))
        if type_[0] == "->":
            if size > 2 and self.chance(0.3):
                return f"(function {self.cases(type_[1], type_[2], env, size)})"
            bound = {}
            pattern = self.pattern(type_[1], bound, total=self.chance(0.95))
            return f"(fun {pattern} -> {self.expr(type_[2], env | bound, size)})"
        if type_[0] == "ref" and self.chance(0.8):
            return f"(ref {self.expr(type_[1], env, size)})"
        return self.shape(type_, lambda part: self.expr(part, env, size // 2), size == 0)

    def instance(self, holes, result, variables, type_, env):
        """The types of the holes when the result has the type, or None if it cannot."""
        table = {}
        if not matches(result, type_, variables, table):
            return None
        table = {variable: self.type(env, 1) for variable in variables} | table
        holes = [substitute(hole, table) for hole in holes]
        return None if any(map(holds_function_in_cell, holes)) else holes

    def use(self, type_, env, size):
        """A variable, applied to as many arguments as leave the type."""
        found = []
        for name, (result, variables) in env.items():
            holes = []
            while True:
                if (types := self.instance(holes, result, variables, type_, env)) is not None:
                    found.append((name, types))
                if result[0] != "->" or size == 0:
                    break
                holes, result = [*holes, result[1]], result[2]
        if not found:
            return None
        name, types = self.pick([call for call in found if call[1]] or found)
        return f"({' '.join([name, *self.each(types, env, size)])})" if types else name

    def operation(self, type_, env, size):
        if type_ in (BOOL, INT) and self.chance(0.3):
            compared = self.type(env)
            if has(compared, lambda name: name in ("->", "exn") or name[0] == "'"):
                return None
            left, right = self.each([compared, compared], env, size)
            if type_ == INT:
                return f"(compare {left} {right})"
            return f"({left} {self.pick(['=', '<>', '<', '<=', '>', '>='])} {right})"
        general = self.chance(0.3)
        rows = [row for row in OPERATIONS if row[2][0] == ("'a" if general else type_[0])]
        if not rows:
            return None
        text, *signature = self.pick(rows)
        holes = self.instance(*signature, type_, env)
        return holes and f"({text.format(*[f'({e})' for e in self.each(holes, env, size)])})"

    def control(self, type_, env, size):
        other, half = self.type(env), size // 2

        def sub(wanted, share=half, scope=env):
            return self.expr(wanted, scope, share)

        match self.random.randrange(13):
            case 0:
                return "(if {} then {} else {})".format(*self.each([BOOL, type_, type_], env, size))
            case 1 | 2 | 3:
                text, bound = self.definition(env, half)
                return f"({text} in {sub(type_, scope=env | bound)})"
            case 4 | 5:
                cases = self.cases(other, type_, env, size)
                if self.chance(0.25):
                    cases += f" | {self.case(EXN, type_, env, half, 'exception ')}"
                return f"(match {sub(other)} with {cases})"
            case 6:
                return f"(try {sub(type_, size)} with {self.cases(EXN, type_, env, half)})"
            case 7:
                return f"(if {sub(BOOL, 2)} then raise {sub(EXN, 2)} else {sub(type_, size)})"
            case 8:
                return f"({sub(UNIT)}; {sub(type_)})"
            case 9:
                types = [other, self.type(env, 1)][: self.pick([1, 2])]
                return f"({sub(arrow(*types, type_))} {' '.join(self.each(types, env, half))})"
            case 10:
                name, way = self.pick(NAMES), self.pick(["to", "downto"])
                bounds = f"{sub(INT, 2)} mod 2 {way} {sub(INT, 2)} mod 3"
                body = sub(UNIT, scope=env | {name: Scheme(INT)})
                return f"(for {name} = {bounds} do {body} done; {sub(type_)})"
            case 11:
                n = self.fresh("turns")
                loop = f"while decr {n}; !{n} > 0 && {sub(BOOL, 2)} do {sub(UNIT)} done"
                return f"(let {n} = ref 3 in {loop}; {sub(type_)})"
        return f"({sub(type_, size)} : {written(type_, '_')})"

    def definition(self, env, size):
        """The text of a `let`, and what it binds."""
        name, bound = self.pick(NAMES), {}
        match self.random.randrange(5):
            case 0:  # Polymorphic: a parameter of each variable's type keeps it inhabited.
                variables = tuple((self.fresh("'v"),) for _ in range(self.pick([1, 2])))
                params = {self.fresh("a"): Scheme(variable) for variable in variables}
                inner = env | params
                rest = self.pick([*variables, ("list", variables[0]), ("t", variables[-1])])
                result = arrow(self.type(inner), self.pick([rest, ("*", *variables, INT)]))
                text = f"let {name} {' '.join(params)} = {self.expr(result, inner, size)}"
                return text, {name: Scheme(arrow(*variables, result), variables)}
            case 1:  # Mutually recursive, on a number that falls.
                result, n, back = self.type(env), self.fresh("n"), self.fresh("back")
                inner = {k: v for k, v in env.items() if k != name} | {n: Scheme(INT)}
                base = self.expr(result, inner, size // 2)
                step = self.expr(result, inner | {"below": Scheme(result)}, size // 2)
                text = (
                    f"let rec {name} {n} = if {n} land 3 = 0 then {base} else {back} {n} "
                    f"and {back} {n} = let below = {name} ({n} - 1) in {step}"
                )
                return text, {name: Scheme(arrow(INT, result))}
        types = [self.type(env) for _ in range(self.pick([1, 1, 2]))]
        patterns = [self.pattern(t, bound, self.pick([0, 2]), total=True) for t in types]
        pairs = zip(patterns, self.each(types, env, size), strict=True)
        return "let " + " and ".join(f"{pattern} = {value}" for pattern, value in pairs), bound

    def printer(self, type_):
        """A function that prints a value of the type, and so fixes its weak variables."""
        name, *args = type_
        if name == "->":
            return f"(fun f -> {self.printer(args[1])} (f {self.build(args[0], {}, 0)}))"
        if name == "*":
            names = [f"v{i}" for i in range(len(args))]
            return f"(fun ({', '.join(names)}) -> {self.prints(args)})"
        return f"({' '.join([PRINTERS[name], *map(self.printer, args)])})"

    def prints(self, types):
        return "; ".join(f"{self.printer(t)} v{i}; print_char ','" for i, t in enumerate(types))

    def declarations(self):
        def alternative(name, fields):
            return f"{name} of {' * '.join(map(written, fields))}" if fields else name

        def arm(name, fields):
            pattern = applied(name, [f"v{i}" for i in range(len(fields))])
            return f'{pattern} -> (print_string "{name}"; {self.prints(fields)})'

        extra = written(self.extra)
        return [
            f"type 'p t = {' | '.join(alternative(*row) for row in self.variant)}",
            f"type 'p r = {{ n : int; mutable m : 'p; e : {extra} }}",
            f"exception E0 exception E1 of int exception E2 of {extra} * int",
            f"let rec show_t p = function {' | '.join(arm(*row) for row in self.variant)}",
            f"let show_r p r = print_int r.n; p r.m; {self.printer(self.extra)} r.e",
        ]

    def statement(self, env, size):
        """Most definitions are of functions, so that an exception seldom ends the program."""
        type_, name = arrow(self.type(env), self.type(env)), self.pick(NAMES)
        text, bound = self.definition(env, size)
        if text.startswith("let rec") or any(s.variables for s in bound.values()):
            return text, bound
        if self.chance(0.7):
            return f"let {name} = {self.build(type_, env, size)}", {name: Scheme(type_)}
        return f"{text} ;; ignore ({', '.join(self.fixed(bound))})", bound

    def program(self, statements, size):
        lines = self.declarations()
        env = {"count": Scheme(("ref", INT))}
        lines.append("let count = ref 0")
        for _ in range(statements):
            text, bound = self.statement(env, size)
            env |= bound
            shown = self.type(env)
            action = f"{self.printer(shown)} {self.expr(shown, env, size)}"
            lines += [text, f"let () = (try {action} with {HANDLER}); print_newline ()"]
        return "\n".join([*lines, "let () = print_int !count", ""])

    def fixed(self, bound):
        """Annotations that leave no weak variable in a definition, which `ocamlc` would refuse."""
        return ["()", *[f"({name} : {written(scheme.type)})" for name, scheme in bound.items()]]


def program(seed, statements=5, size=14):
    """The same text for the same arguments."""
    return Generator(seed).program(statements, size)
