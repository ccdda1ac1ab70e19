"""What a module declares for its instructions to name: constructors, primitives, global slots."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from typed_zinc.certify.spelling import Spelling, instance, parameters
from typed_zinc.certify.stacks import Cells, Stacks
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.types import TCon, Type, substitute
from typed_zinc.embedding.exceptions import STANDARD


def fields_at(constructor: Constructor, args: Sequence[Type]) -> list[Type]:
    arguments = dict(zip(constructor.datatype.params, args, strict=True))
    return [substitute(field, arguments) for field in constructor.fields]


class Operands:
    def __init__(self, spelling: Spelling, stacks: Stacks) -> None:
        self.constructors: list[str] = []
        self.stand_ins: list[str] = []
        self.primitives: list[str] = []
        self.globals: list[str] = []
        self.supplied: dict[str, Callable[..., object]] = {}
        """The user's function for each stand-in."""
        self._spelling = spelling
        self._stacks = stacks
        self._classes: dict[tuple[Constructor, TCon], str] = {}
        self._fields: dict[tuple[Constructor, TCon], Cells] = {}
        self._primitives: dict[tuple[Primitive, tuple[str, ...]], str] = {}
        self._globals: dict[str, str] = {}

    def fields(self, constructor: Constructor, data: Type) -> Cells:
        key = constructor, self._spelling.ground(data)
        if key not in self._fields:
            self._fields[key] = self._stacks.of_types(fields_at(constructor, key[1].args))
        return self._fields[key]

    def constructor(self, constructor: Constructor, data: Type) -> str:
        """The class of a constructor, at one instance of its data type."""
        spelling = self._spelling
        if constructor is STANDARD_EXCEPTIONS.get(constructor.name):
            return spelling.imported(STANDARD[constructor.name].__name__)
        declared, args = spelling.ground(data), []
        if spelling.generic:
            args = [spelling.type(arg).text for arg in declared.args]
            declared = constructor.datatype.of(*parameters(len(args)))
        if (constructor, declared) not in self._classes:
            owner = spelling.type(declared).text
            suffix = f"_{owner.removeprefix('T_')}" if declared.args and not args else ""
            name = self._classes[constructor, declared] = spelling.fresh(
                "K_", constructor.name + suffix
            )
            fields = self._stacks.fields(self.fields(constructor, declared)).text
            self.constructors.append(
                f"class {name}({spelling.imported('Constructor')}[{owner}, {fields}], "
                f"name={constructor.name!a}, rank={constructor.rank}): ..."
            )
        return instance(self._classes[constructor, declared], args)

    def primitive(self, primitive: Primitive, signature: Sequence[Type]) -> str:
        spelling = self._spelling
        *operands, result = types = tuple([spelling.type(type_).text for type_ in signature])
        if (primitive, types) not in self._primitives:
            name = self._primitives[primitive, types] = spelling.fresh("p_", primitive.name)
            function = f"f{name[1:]}"
            if not primitive.standard:
                self._stand_in(primitive, function, operands, result)
            elif (
                primitive.polymorphic
            ):  # It is first given its type: mypy would lose its variables.
                kind = spelling.imported("Callable")
                type_ = f"{kind}[[{', '.join(operands)}], {result}]"
                self.primitives.append(f"{function}: {type_} = {self._standard(primitive)}")
            else:
                function = self._standard(primitive)
            self.primitives.append(f"{name} = {spelling.imported('primitive')}({function})")
        return self._primitives[primitive, types]

    def _standard(self, primitive: Primitive) -> str:
        return f"{self._spelling.imported('ops')}.{primitive.name}"

    def _stand_in(
        self, primitive: Primitive, function: str, operands: Sequence[str], result: str
    ) -> None:
        """A module imports none of the user's code. It calls a function of the same type, in whose
        place `Certificate.run`, or an importer, puts the real one."""
        name = f"supplied{function[1:]}"
        self.supplied[name] = primitive.function
        names = [f"x{number}" for number, _ in enumerate(operands, 1)]
        typed = [*map("{}: {}".format, names, operands), *(["/"] if operands else [])]
        signature = f"({', '.join(typed)}) -> {result}"
        complaint = f"the primitive {primitive.name} is not supplied: set the module's {name} to it"
        error = self._spelling.imported("ZincError")
        self.stand_ins += [f"def {name}{signature}:", f"    raise {error}({complaint!a})"]
        self.primitives += [f"def {function}{signature}:", f"    return {name}({', '.join(names)})"]

    def slot(self, name: str, type_: Type) -> str:
        if name not in self._globals:
            variable = self._globals[name] = self._spelling.fresh("g_", name)
            kind, text = self._spelling.imported("Global"), self._spelling.type(type_).text
            self.globals.append(f"{variable}: {kind}[{text}] = {kind}({name!a})")
        return self._globals[name]
