"""The end of modules: what translation needs, in place of what signatures showed to inference."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from typed_zinc.core import limits
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.checking.modules import NOWHERE, Module, Site
from typed_zinc.frontend.ml.checking.substitution import link
from typed_zinc.frontend.ml.checking.types import Declaration, Field, Type, Variant


def real_variant(variant: Variant) -> Variant:
    """The constructor that runs. Types must be `revealed`."""
    while variant.behind:
        variant = variant.behind
    return variant if variant.owner is ty.EXN else real_type(variant.owner).variants[variant.name]


def real_type(declaration: Declaration) -> Declaration:
    """The variant or the record that runs. Types must be `revealed`."""
    found = ty.original(declaration)
    found = real_variant(declaration.variant).inline if declaration.variant else found
    assert found is not None
    return found


def real_field(field: Field) -> Field:
    return real_type(field.owner).fields[field.name]


class _Identifier:
    """Finds the copies of a functor's types that must be one type of the core.

    Two applications to one argument have the same types. It does no harm to take for the same any
    two copies of a definition that hold the same types, so that is what is done.
    """

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._groups: dict[Declaration, tuple[Span, list[Declaration]]] = {}
        self._seen = 0
        self._first: dict[Hashable, list[Declaration]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._done: set[Declaration] = set()
        self._unused = Site(repeated=False)
        self._expanded: set[Module] = set()

    def run(self) -> None:
        for _, group in self._facts.groups:  # The list grows if a functor has to be expanded.
            self._visit(group[0])
        for variant in self._facts.exceptions:
            if record := variant.inline:
                record.captured = self._captured(Type(ty.TUPLE, record.held()))
                self._done.add(record)
            variant.carried = [i for i, arg in enumerate(variant.args) if self._captured(arg)]

    def _group(self, declaration: Declaration) -> tuple[Span, list[Declaration]] | None:
        for entry in self._facts.groups[self._seen :]:
            self._groups.update(dict.fromkeys(entry[1], entry))
        self._seen = len(self._facts.groups)
        return self._groups.get(declaration)

    def _visit(self, declaration: Declaration) -> None:
        if declaration in self._done:
            return
        self._done.add(declaration)
        if not (entry := self._group(declaration)):
            self._implement(declaration)
            if not declaration.captured and (meaning := _meaning(declaration)):
                declaration.captured = self._captured(meaning)
            return
        span, group = entry
        self._done.update(group)
        parts = [part for one in group for part in _right_side(one)]
        captured = self._captured(Type(ty.TUPLE, parts))
        for one in group:
            for owner in [one, *[v.inline for v in one.variants.values() if v.inline]]:
                owner.captured = captured
        names = {one: i for i, one in enumerate(group)}
        params = {param: i for one in group for i, param in enumerate(one.params)}
        key = span, *[self._number(part, params, names) for part in parts]
        for one, first in zip(group, self._first.setdefault(key, group), strict=True):
            if one is not first and not _meaning(one):
                one.behind = Type(first, one.params)
                self._facts.hidden.append(one)

    def _implement(self, declaration: Declaration) -> None:
        """Find what lies behind `F(A).t`, by an application whose definitions never run."""
        if _meaning(declaration):
            return
        for place in declaration.home.chain():
            self._expand(place)

    def _expand(self, place: ty.Place) -> None:
        if not (isinstance(place, Module) and place.applied) or place in self._expanded:
            return
        self._expanded.add(place)
        functor, argument = place.applied
        for outer in [*functor.chain(), *argument.chain()]:
            self._expand(outer)
        if expand := functor.definition().expand:
            copy = expand(argument, self._unused, place.level, NOWHERE)
            link(place, copy, self._facts.hidden, NOWHERE)

    def _captured(self, type_: Type) -> list[Declaration]:
        found: dict[Declaration, None] = {}
        for node in ty.nodes(type_):
            if node.declaration:
                self._visit(node.declaration)
                found.update(dict.fromkeys(node.declaration.captured))
        return list(found)

    def _number(self, type_: Type, params: dict[Type, int], own: dict[Declaration, int]) -> int:
        """Equal types have equal numbers. `params` has the numbers of variables."""
        type_ = ty.find(type_)
        if not (head := type_.declaration):
            return params.get(type_, 0)
        args = tuple([self._number(arg, params, own) for arg in type_.args])
        key = own.get(head, head), args
        if key not in self._numbers:
            meaning = None if head in own or head.captured == [head] else _meaning(head)
            given = dict(zip(head.params, args, strict=False))
            number = self._number(meaning, given, {}) if meaning else -1 - len(self._numbers)
            self._numbers[key] = number
        return self._numbers[key]


def _right_side(declaration: Declaration) -> list[Type]:
    return [meaning] if (meaning := _meaning(declaration)) else declaration.held()


def _meaning(declaration: Declaration) -> Type | None:
    return declaration.behind or declaration.manifest


@contextmanager
def revealed(facts: Facts) -> Iterator[None]:
    """For a while, every hidden type abbreviates what is behind it."""
    shown = {declaration: declaration.manifest for declaration in facts.hidden}
    for declaration in shown:
        declaration.manifest = declaration.behind
    try:
        yield
    finally:
        for declaration, manifest in shown.items():
            declaration.manifest = manifest


def end_modules(facts: Facts) -> None:
    """Make the facts speak of what runs. After this, they hold while types are `revealed`."""
    _Identifier(facts).run()
    for block, site in facts.blocks:
        block.items[:] = site.flat()
    with revealed(facts):
        facts.variants = {path: real_variant(one) for path, one in facts.variants.items()}
        facts.fields = {path: real_field(one) for path, one in facts.fields.items()}
        facts.built = {real_variant(one) for one in facts.built}
        for path in facts.viewed:
            _note_instances(facts, facts.values[path].type, facts.types[path])
    thunk = Type(ty.ARROW, [ty.UNIT.type, ty.UNIT.type])
    for variant in facts.exceptions:
        variant.args = [thunk if i in variant.carried else x for i, x in enumerate(variant.args)]


def _note_instances(facts: Facts, scheme: Type, instance: Type) -> None:
    seen: set[tuple[Type, Type]] = set()
    pending = [(scheme, instance)]
    while pending and len(seen) < limits.TYPE_NODES:
        general, specific = pair = ty.find(pending[-1][0]), ty.find(pending.pop()[1])
        if pair in seen or general is specific or not ty.is_polymorphic(general):
            continue
        seen.add(pair)
        if general.declaration is None:
            facts.instances.setdefault(general, []).append(specific)
        elif general.declaration is specific.declaration:
            pending += zip(general.args, specific.args, strict=False)
        elif (expanded := (ty.expand(general), ty.expand(specific))) != pair:
            pending.append(expanded)
