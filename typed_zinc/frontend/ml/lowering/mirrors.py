"""Functions that show a value as OCaml stores it, generated from its type.

OCaml hashes the tags of constructors, keeps floats unboxed in arrays and has no cell behind a
mutable field. Where that would show, the library works on a mirror instead: `Hashtbl._stored`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.lowering.build import call, prim
from typed_zinc.frontend.ml.lowering.representation import Names, Representation

_LEAVES: Final = (
    *("int", "bool", "char", "unit", "string", "float"),
    *("bytes", "int32", "int64", "nativeint"),
)

_LARGEST: Final = 200
"""A type of more nodes is taken to grow without end, as the parts of `'a * ('a * 'a) t` do."""


class Ground(NamedTuple):
    """A type without abbreviations. A variable that nothing instantiates has no declaration."""

    declaration: ty.Declaration | None
    args: tuple[Ground, ...] = ()
    size: int = 1

    def leaf(self) -> str | None:
        """The helper that mirrors it whole."""
        if not (declaration := self.declaration):
            return "_of_unused"
        if declaration.module == "Uchar":
            return "_of_uchar"
        standard = declaration in ty.BUILT_IN or declaration.module == "Stdlib"
        return f"_of_{declaration.name}" if standard and declaration.name in _LEAVES else None


class _Field(NamedTuple):
    type: Ground
    mutable: bool = False


class _UnknownError(Exception):
    """The type has no mirror: it is one of several, or holds what only OCaml could show."""


class Mirrors:
    """The mirrors of one program: first each is asked for, and then all are made."""

    HELPERS: Final = [f"_of_{name}" for name in (*_LEAVES, "uchar", "unused", "block", "doubles")]
    """The functions of `Hashtbl` that mirrors call."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._types: dict[Ground, None] = {}

    def require(self, type_: ty.Type, *, hashed: bool) -> Ground | None:
        """The type, if it can have a mirror. An order needs less of it than a hash does."""
        try:
            return self._add(type_, hashed=hashed)
        except _UnknownError:
            return None

    def _add(self, type_: ty.Type, *, hashed: bool) -> Ground:
        found = [root := self._ground(type_, {})]
        seen = {root}
        for one in found:
            declaration = one.declaration
            if not declaration or one.leaf():
                continue
            hidden = declaration.opaque and declaration.module not in ("Map", "Set")
            if declaration is ty.ARROW or (hashed and (hidden or declaration is ty.EXN)):
                raise _UnknownError
            parts = [field.type for _, fields in self._cases(one) for field in fields]
            for part in one.args if declaration is ty.ARRAY else parts:
                found += [part] * (part not in seen)
                seen.add(part)
            if len(found) > 10 * _LARGEST:
                raise _UnknownError
        self._types.update(dict.fromkeys(found))
        return root

    def _ground(self, type_: ty.Type, given: dict[ty.Type, Ground], depth: int = 0) -> Ground:
        if depth > _LARGEST:
            raise _UnknownError
        if (type_ := ty.expand(type_)) in given:
            return given[type_]
        if type_.declaration:
            args = tuple([self._ground(arg, given, depth + 1) for arg in type_.args])
            if (size := 1 + sum(arg.size for arg in args)) > _LARGEST:
                raise _UnknownError
            return Ground(type_.declaration, args, size)
        instances = self._facts.instances.get(type_, [])
        found = {self._ground(instance, given, depth + 1) for instance in instances}
        if len(found) > 1:
            raise _UnknownError
        given[type_] = found.pop() if found else Ground(None)
        return given[type_]

    def _cases(self, ground: Ground) -> list[tuple[ty.Variant | None, list[_Field]]]:
        """Each constructor with its fields. A tuple or a record has one, without a variant."""
        declaration = ground.declaration
        assert declaration is not None
        if declaration is ty.TUPLE:
            return [(None, [_Field(arg) for arg in ground.args])]
        given = dict(zip(declaration.params, ground.args, strict=True))
        if fields := declaration.fields.values():
            return [(None, [_Field(self._ground(f.type, given), f.mutable) for f in fields])]
        variants = (
            self._facts.exceptions if declaration is ty.EXN else declaration.variants.values()
        )
        return [
            (variant, [_Field(self._ground(arg, given)) for arg in variant.args])
            for variant in variants
        ]

    def make(
        self, data: Representation, names: Names, helper: Callable[[str], t.Term], span: Span
    ) -> tuple[dict[Ground, str], list[tuple[str, t.Lam]]]:
        """The name of each mirror, and their definitions, which are one recursive group."""
        called = {one: names.fresh("mirror") for one in self._types}
        writer = _Writer(self._cases, called, data, names, helper, span)
        return called, [(name, writer.function(one)) for one, name in called.items()]


class _Writer(NamedTuple):
    cases: Callable[[Ground], list[tuple[ty.Variant | None, list[_Field]]]]
    called: dict[Ground, str]
    data: Representation
    names: Names
    helper: Callable[[str], t.Term]
    span: Span

    def function(self, ground: Ground) -> t.Lam:
        name = self.names.fresh("(value)")
        return t.Lam(name, self._body(ground, name, 0), None, self.span)

    def _mirror(self, field: _Field, name: str) -> t.Term:
        value: t.Term = t.Var(name, self.span)
        value = prim("deref", [value], self.span) if field.mutable else value
        return t.App(t.Var(self.called[field.type], self.span), value, self.span)

    def _block(self, tag: int | None, size: t.Term, index: str, field: t.Term) -> t.Term:
        """Without a tag, a block of floats."""
        span, args = self.span, [size, t.Lam(index, field, None, self.span)]
        if tag is None:
            return call(self.helper("_of_doubles"), args, span)
        return call(self.helper("_of_block"), [t.Lit(tag, span), *args], span)

    def _listed(self, tag: int | None, fields: Sequence[_Field], names: Sequence[str]) -> t.Term:
        span, index = self.span, self.names.fresh("(index)")
        shown = [
            self._mirror(field, name)
            for field, name in zip(fields, names, strict=True)
            if not (field.type.declaration and field.type.declaration.module == "Set")
        ]
        chosen = shown[-1] if shown else t.App(self.helper("_of_unit"), t.Lit(None, span), span)
        for i in reversed(range(len(shown) - 1)):
            test = prim("eq", [t.Var(index, span), t.Lit(i, span)], span)
            chosen = t.If(test, shown[i], chosen, span)
        return self._block(tag, t.Lit(len(shown), span), index, chosen)

    def _body(self, ground: Ground, name: str, tag: int) -> t.Term:
        span, declaration = self.span, ground.declaration
        if not declaration or ground.leaf():
            return t.App(self.helper(str(ground.leaf())), t.Var(name, span), span)
        if declaration is ty.ARRAY:
            index, [element] = self.names.fresh("(index)"), ground.args
            item = prim("array_get", [t.Var(name, span), t.Var(index, span)], span)
            mirrored = t.App(t.Var(self.called[element], span), item, span)
            size = prim("array_length", [t.Var(name, span)], span)
            return self._block(
                None if element.declaration is ty.FLOAT else 0, size, index, mirrored
            )
        if declaration is ty.REF:
            return self._listed(0, self.cases(ground)[0][1], [name])
        arms, cases = [], self.cases(ground)
        constants = sum(not fields for _, fields in cases)
        for variant, fields in cases:
            constructor = self._constructor(declaration, variant, len(fields))
            names = [self.names.fresh("(field)") for _ in constructor.fields]
            own = names[len(names) - len(fields) :]
            number = constructor.rank - constants if variant else tag
            if variant and variant.inline:
                body = self._body(fields[0].type, own[0], number)
            elif fields or declaration is ty.EXN:
                body = self._listed(None if _is_unboxed(declaration) else number, fields, own)
            else:
                body = t.App(self.helper("_of_int"), t.Lit(constructor.rank, span), span)
            arms.append(t.Arm(constructor, tuple(names), body))
        other = self._listed(0, [], []) if declaration is ty.EXN or not arms else None
        return t.Match(t.Var(name, span), tuple(arms), other, span) if arms or not other else other

    def _constructor(
        self, declaration: ty.Declaration, variant: ty.Variant | None, size: int
    ) -> Constructor:
        if variant:
            return self.data.variant(variant)
        return (
            self.data.tuple_of(size) if declaration is ty.TUPLE else self.data.record(declaration)
        )


def _is_unboxed(declaration: ty.Declaration) -> bool:
    fields = [ty.expand(field.type).declaration for field in declaration.fields.values()]
    return set(fields) == {ty.FLOAT} and not declaration.variant
