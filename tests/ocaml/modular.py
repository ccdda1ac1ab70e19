"""Random programs with modules, functors and labels, around those of `generator`."""

from tests.ocaml.generator import NAMES, Generator
from tests.ocaml.vocabulary import INT, UNIT, Scheme, arrow, has, written


def is_ground(type_):
    return not has(type_, lambda name: name[0] == "'")


class ModularGenerator(Generator):
    def ground(self, env):
        return type_ if is_ground(type_ := self.type(env)) else INT

    def control(self, type_, env, size):
        if self.chance(0.25):
            return self.labelled(type_, env, size)
        if self.chance(0.2):
            bindings, bound = self.modules(env, size // 2)
            lets = "".join(f"let module {binding} in " for binding in bindings)
            return f"({lets}{self.opening(type_, env, bound, size // 2)})"
        return super().control(type_, env, size)

    def opening(self, type_, env, bound, size):
        """An expression that may use the qualified names, and may open one of their modules."""
        module, env = self.pick(list(bound)).rpartition(".")[0], env | bound
        if self.chance(0.5):
            return self.expr(type_, env, size)
        opened = {name.removeprefix(f"{module}."): scheme for name, scheme in bound.items()}
        inner = self.expr(type_, env | opened, size)
        return self.pick([f"{module}.({inner})", f"let open {module} in {inner}"])

    def structure(self, env, size):
        """The items of a structure, and the values that they define."""
        items, bound = [], {}
        for _ in range(self.pick([1, 2])):
            name, type_ = self.pick(NAMES), arrow(self.ground(env), self.ground(env))
            items.append(f"let {name} : {written(type_)} = {self.expr(type_, env | bound, size)}")
            bound[name] = Scheme(type_)
        items.append(f'let () = print_string "{self.fresh("@")}"')
        text = " ".join(items)
        return (f"include struct {text} end" if self.chance(0.2) else text), bound

    def specified(self, bound):
        return " ".join(f"val {name} : {written(scheme.type)}" for name, scheme in bound.items())

    def modules(self, env, size):
        """Some definitions `M = …`, and the qualified names that they bring into scope."""
        name = self.fresh("M")
        items, bound = self.structure(env, size // 2)
        match self.random.randrange(4):
            case 0:
                bindings = [f"{name} = struct {items} end"]
            case 1:
                bound = dict(self.random.sample(list(bound.items()), 1))
                bindings = [f"{name} : sig {self.specified(bound)} end = struct {items} end"]
            case 2:
                inner = self.fresh("M")
                body = self.pick([f"{inner}.N", f"struct include {inner}.N end"])
                bindings = [
                    f"{inner} = struct module N = struct {items} end end",
                    f"{name} = {body}",
                ]
            case _:
                return self.functor(env, items, bound, size)
        return bindings, {f"{name}.{own}": scheme for own, scheme in bound.items()}

    def functor(self, env, items, given, size):
        """A functor with state, a type and an exception, applied twice. One tries the other's."""
        name, x, argument, first, second, both = [self.fresh("M") for _ in range(6)]
        hidden, extra = self.ground(env), self.ground(env)
        inner = env | {f"{x}.{own}": scheme for own, scheme in given.items()}
        own, bound = self.structure(inner | {"state": Scheme(("ref", INT))}, size // 2)
        body = f"""struct
          exception Own of {x}.u  type box = Empty | Box of {x}.u * {written(extra)}
          let state = ref 0
          let pack u = incr state; Box (u, {self.expr(extra, inner, 2)})
          let fail = function Box (u, _) -> raise (Own u) | Empty -> ()
          {own}
        end"""
        result = f"""sig exception Own of {x}.u type box val state : int ref {self.specified(bound)}
          val pack : {x}.u -> box val fail : box -> unit end"""
        header = f"{name} ({x} : sig type u {self.specified(given)} end)"
        implementation = f"struct type u = {written(hidden)} {items} end"
        shared = self.chance(0.5)  # Then the two applications have one type `box`.
        meeting = f"""let meet (u : {written(hidden)}) =
          try {first if shared else second}.fail ({second}.pack u); u
          with {first}.Own u -> print_char '1'; u | {second}.Own u -> print_char '2'; u"""
        bindings = [
            f"{header}{f' : {result}' * self.chance(0.5)} = {body}",
            f"{argument} = {implementation}",
            f"{first} = {name} ({argument})",
            f"{second} = {name} ({argument if shared else implementation})",
            f"{both} = struct {meeting} end",
        ]
        bound["state"] = Scheme(("ref", INT))
        found = {f"{m}.{own}": scheme for m in (first, second) for own, scheme in bound.items()}
        return bindings, found | {f"{both}.meet": Scheme(arrow(hidden, hidden))}

    def labelled(self, type_, env, size):
        """A function with labels, called with its arguments in any order, in one step or two."""
        inner, heads, args, positional = dict(env), [], [], []
        for _ in range(self.random.randint(1, 4)):
            name, param, kind = self.fresh("l"), self.type(env, 1), self.pick("~~??=_")
            value, bound = self.expr(param, env, 2), param
            if kind == "_":
                heads.append(f"fun {name} ->")
                positional.append(value)
            elif kind == "~":
                heads.append(f"fun ~{name} ->")
                args.append(f"~{name}:({value})")
            else:
                default = self.expr(param, inner, 2)
                heads.append(f"fun ?({name} = {default}) ->" if kind == "=" else f"fun ?{name} ->")
                bound = param if kind == "=" else ("option", param)
                args += self.pick([[], [f"~{name}:({value})"], [f"?{name}:(Some ({value}))"]])
            inner[name] = Scheme(bound)
            heads += [f'print_string "{self.fresh("&")}";'] * self.chance(0.2)
        self.random.shuffle(args)
        for value in [*positional, self.expr(UNIT, env, 1)]:
            args.append(f"({value})")
        early = [arg for arg in args if arg[0] != "(" and self.chance(0.4)]
        name, body = self.fresh("labelled"), self.expr(type_, inner, size // 2)
        steps = f"let {name} = {' '.join(heads)} fun () -> ref ({body}) in "
        if early:
            steps += f"let {name} = {name} {' '.join(early)} in print_char '|'; "
        later = [arg for arg in args if arg not in early]
        return f"({steps}!({name} {' '.join(later)}))"

    def statement(self, env, size):
        if self.chance(0.6):
            return super().statement(env, size)
        bindings, bound = self.modules(env, size)
        return "\n".join(f"module {binding}" for binding in bindings), bound


def program(seed, statements=5, size=14):
    """The same text for the same arguments."""
    return ModularGenerator(seed).program(statements, size)
