"""Keep a mutable field in its record, where ZINC code has a field that holds a `ref`.

That can be done for a field of a type if each record is given a `ref` of its own, nothing is done
with that `ref` but to read and assign it, and nothing looks at the structure of the whole record.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Final

from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.types import EXN, TCon, Type, ground
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.datatypes import Datatypes, field_types
from typed_zinc.engine.middle.effects import is_parametric
from typed_zinc.engine.middle.ir import Atom, Body, Function, Var

_MOST_TYPES: Final = 2_000
"""A type may hold ever larger instances of itself. Past this many, no field is moved."""


class _Survey:
    def __init__(self) -> None:
        self.observed: list[Type] = []
        self.cells: dict[tuple[TCon, int], list[Atom | None]] = {}
        """The `ref`s that are put in a field or taken from it. None is one that is not its own."""
        self.contents: dict[Atom, Atom] = {}
        self.escapes: Counter[Atom] = Counter()
        """How often a variable is used other than as a `ref` that is read, assigned or owned."""
        self._accessed: set[Atom] = set()
        self._grounded: dict[Type, Type] = {}

    def ground(self, type_: Type) -> TCon:
        return ground(type_, self._grounded)

    def body(self, body: Body) -> None:
        """In the order of the code, so that a use before the record is made shows."""
        own: set[Atom] = set()
        for node in (*body.steps, body.end):
            args = node.args
            if isinstance(node, ir.Compute):
                if node.primitive == "ref":
                    own.add(node.var)
                    self.contents[node.var] = args[0]
                elif node.primitive in ("deref", "assign"):
                    self._accessed.add(args[0])
                    args = args[1:]
                elif not is_parametric(node.primitive):
                    self.observed += [arg.type for arg in args]
            elif isinstance(node, ir.Build):
                for field, arg in self._refs(node.constructor, enumerate(args)):
                    fresh = arg in own and arg not in self._accessed
                    self._note(node.var, field, arg if fresh else None)
                    self.escapes[arg] -= fresh
                    own.discard(arg)
            elif isinstance(node, ir.Unpack):
                for field, var in self._refs(node.constructor, enumerate(node.fields)):
                    self._note(args[0], field, var)
            elif isinstance(node, ir.Project):
                for field, var in self._refs(node.constructor, [(node.field, node.var)]):
                    self._note(args[0], field, var)
            for arg in args:
                if isinstance(arg, Var):
                    self.escapes[arg] += 1
            for inner in ir.within(node):
                self.body(inner)

    def _refs(
        self, constructor: Constructor | None, fields: Iterable[tuple[int, Atom]]
    ) -> list[tuple[int, Atom]]:
        if constructor is None or len(constructor.datatype.constructors) != 1:
            return []
        return [
            (i, a) for i, a in fields if isinstance(a, Var) and self.ground(a.type).name == "ref"
        ]

    def _note(self, record: Atom, field: int, cell: Atom | None) -> None:
        self.cells.setdefault((self.ground(record.type), field), []).append(cell)


def _held(types: Iterable[TCon], datatypes: Datatypes) -> set[Type] | None:
    """These types, and those of all that their values may hold."""
    pending: list[Type] = list(types)
    found: set[Type] = set()
    while pending and len(found) < _MOST_TYPES:
        if isinstance(type_ := pending.pop(), TCon) and type_ not in found and type_.name != "->":
            found.add(type_)
            pending += type_.args
            if type_.size > _MOST_TYPES:
                return None
            for constructor in datatypes.constructors.get(type_.name, {}).values():
                pending += field_types(constructor, type_)
    return None if pending else found


class _Rewrite:
    def __init__(self, survey: _Survey, moved: dict[TCon, set[int]], datatypes: Datatypes) -> None:
        self._survey = survey
        self._moved = moved
        self._records: dict[TCon, ir.Mutable] = {}
        self._homes: dict[Atom, tuple[Atom, ir.Mutable, int]] = {}
        """For each `ref` that is no more: the record, its constructor, and the field."""
        for type_, fields in moved.items():
            [old] = datatypes.declared[type_.name].constructors
            types = [survey.ground(field) for field in field_types(old, type_)]
            kept = [one.args[0] if i in fields else one for i, one in enumerate(types)]
            datatype = DataType(type_.name)
            self._records[type_] = new = ir.Mutable(old.name, datatype, kept, 0)
            datatype.constructors = [new]

    def step(self, step: ir.Step) -> list[ir.Step]:
        if isinstance(step, ir.Compute) and step.args[0] in self._homes:
            record, constructor, field = self._homes[step.args[0]]
            if step.primitive == "deref":
                return [ir.Project(step.var, constructor, field, [record])]
            return [ir.Update(constructor, field, [record, step.args[1]])]
        if not isinstance(step, (ir.Build, ir.Unpack, ir.Project)) or step.constructor is None:
            return [step]
        record = step.var if isinstance(step, ir.Build) else step.args[0]
        if (type_ := self._survey.ground(record.type)) not in self._moved:
            return [step]
        moved, constructor = self._moved[type_], self._records[type_]
        if isinstance(step, ir.Build):
            self._homes.update({step.args[i]: (record, constructor, i) for i in moved})
            args = [self._survey.contents[a] if i in moved else a for i, a in enumerate(step.args)]
            return [ir.Build(step.var, constructor, args)]
        if isinstance(step, ir.Unpack):
            fields = list(enumerate(step.fields))
        else:
            fields = [(step.field, step.var)]
        self._homes.update({var: (record, constructor, i) for i, var in fields if i in moved})
        return [ir.Project(var, constructor, i, [record]) for i, var in fields if i not in moved]


def move_fields(main: Function, datatypes: Datatypes) -> None:
    survey = _Survey()
    survey.body(main.body)
    moved: dict[TCon, set[int]] = {}
    for (type_, field), cells in survey.cells.items():
        if all(cell is not None and not survey.escapes[cell] for cell in cells):
            moved.setdefault(type_, set()).add(field)
    shown = [survey.ground(type_) for type_ in (main.type, EXN, *survey.observed)]
    if not moved or (held := _held(shown, datatypes)) is None:
        return
    rewrite = _Rewrite(survey, {t: moved[t] for t in moved if t not in held}, datatypes)

    def change(body: Body) -> None:
        steps, body.steps = body.steps, []
        for step in steps:
            body.steps += rewrite.step(step)
            for inner in ir.within(step):
                change(inner)
        for inner in ir.within(body.end):
            change(inner)

    change(main.body)
