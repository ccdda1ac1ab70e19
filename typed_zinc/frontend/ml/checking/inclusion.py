"""Whether a module has a module type, and a type another's definition or a place beneath it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span
from typed_zinc.core.unify import MismatchError
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.modules import (
    NOWHERE,
    Entry,
    Functor,
    Key,
    Member,
    Missing,
    Module,
    ModuleType,
    Room,
    Structure,
    forced,
    unsupported_name,
)
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.substitution import Substitution, renamed, shared
from typed_zinc.frontend.ml.checking.types import Declaration, Place, Type, Variant

_NOUNS: Final[dict[type, str]] = {
    Entry: "value",
    Declaration: "type",
    Variant: "exception",
    Module: "module",
    ModuleType: "module type",
}


class Inclusion:
    """Compares a module with a module type. `lead` begins the message of a mismatch."""

    def __init__(self, room: Room, level: int, span: Span, lead: str) -> None:
        self._room = room
        self._level = level
        self._span = span
        self._lead = lead
        self._route: list[str] = []
        self._specified: Span | None = None
        self._defined: Span | None = None

    def _substitution(self) -> Substitution:
        return Substitution(self._room, self._level, self._span)

    def _fault(self, message: str) -> IllTypedError:
        """A whole file has no place of its own, so the error lies at the member's."""
        whole = self._span.start == self._span.end
        places = {"defined": self._defined, "specified": self._specified}
        known = {verb: place for verb, place in places.items() if place and place != NOWHERE}
        span = known.pop("defined", self._span) if whole else self._span
        error = IllTypedError(f"{self._lead}: {message}", span)
        error.notes = tuple([f"it is {verb} at {place}" for verb, place in known.items()])
        return error

    def require(self, found: Module, required: Module) -> None:
        substitution = self._substitution()
        substitution.pair(required, found)
        self._module(found, required, substitution)

    def _module(self, found: Module, required: Module, substitution: Substitution) -> None:
        what = ".".join(self._route) or "it"
        if isinstance(found, Structure) and isinstance(required, Structure):
            members, self._defined = list(required.public()), None
            for key, member, self._specified in members:
                self._require_present(found, key, member)
            for key, member, self._specified in members:
                self._route.append(key[1])
                self._defined = found.spans[key]
                self._member(found, key, member, substitution)
                self._route.pop()
        elif isinstance(found, Functor) and isinstance(required, Functor):
            self._functor(found, substitution.apart(required))
        else:
            kinds = ("a functor", "a structure")[:: 1 if isinstance(found, Functor) else -1]
            raise self._fault(f"{what} is {kinds[0]}, but {kinds[1]} is required")

    def _require_present(self, found: Structure, key: Key, member: Member) -> None:
        other, name = found.members.get(key), ".".join([*self._route, key[1]])
        if other is None or found.is_hidden(key[1], other):
            if any(isinstance(one, Missing) for one in found.meanings.get(key, ())):
                raise unsupported_name(_NOUNS[key[0]], name, self._span)
            raise self._fault(f"the {_NOUNS[key[0]]} {name} is required, and is missing")
        if isinstance(other, Declaration) and isinstance(member, Declaration):
            if (has := len(other.params)) != (wanted := len(member.params)):
                raise self._fault(f"the type {name} has arity {has}, but {wanted} is required")
        elif key[0] is Module:  # Its types must be there before any that mention them are compared.
            inner, outer = forced(Module, other, self._span), forced(Module, member, self._span)
            if isinstance(inner, Structure) and isinstance(outer, Structure):
                self._route.append(key[1])
                for inner_key, inner_member, self._specified in outer.public():
                    self._require_present(inner, inner_key, inner_member)
                self._route.pop()

    def _member(self, home: Structure, key: Key, member: Member, put: Substitution) -> None:
        found, span, name = home.members[key], self._span, ".".join(self._route)
        if key[0] is Module:
            inner, outer = forced(Module, found, span), forced(Module, member, span)
            alias = outer.same and outer.same.is_static and put.module(outer.same)
            if alias and (alias.same or alias) is not (inner.same or inner):
                raise self._fault(f"the module {name} is not the alias that is required")
            self._module(inner, outer, put)
        elif key[0] is ModuleType:
            has = forced(ModuleType, found, span).template
            wanted = put.apart(forced(ModuleType, member, span).template)
            self.require(has, wanted)
            self.require(wanted, has)
        elif isinstance(found, Entry) and isinstance(member, Entry):
            general, specific = found.scheme(span), put.type(member.scheme(span))
            if not is_as_general(general, specific, self._level):
                shown = Printer(home).lines(general, specific, weak=True)
                raise self._fault(f"{name} has type {shown[0]}, but type {shown[1]} is required")
        elif isinstance(found, Declaration) and isinstance(member, Declaration):
            if reason := difference(found, member, put.type, home):
                raise self._fault(f"the type {name} {reason}")
        else:
            assert isinstance(found, Variant) and isinstance(member, Variant)
            if not ty.equivalent(found.owner.type, put.type(member.owner.type)):
                raise self._fault(f"the constructor {name} is of another type than is required")
            if not _same_arguments(found, member, lambda a, b: ty.equivalent(a, put.type(b))):
                raise self._fault(f"the exception {name} has other arguments than are required")

    def _functor(self, found: Functor, required: Module) -> None:
        assert isinstance(required, Functor)
        if bool(found.parameter) != bool(required.parameter):
            raise self._fault("one functor takes (), and the other a module")
        if found.parameter and required.parameter:
            self.require(required.parameter, found.parameter)
        result = applied(found, required.parameter, required, self._room, self._level, self._span)
        self.require(result, required.result)


def applied(
    functor: Functor, argument: Module | None, parent: Place, room: Room, level: int, span: Span
) -> Module:
    """The type of an application. Its abstract types are new, unless both sides have paths."""
    path = argument and (argument if argument.has_path else argument.same)
    if path and (functor.same or functor).has_path:
        return renamed(shared(functor, path, room, span), parent, level, room, span)
    return Substitution(room, level, span).result(functor, argument, parent)


def is_as_general(general: Type, specific: Type, level: int) -> bool:
    """Whether one scheme has every instance of another. This may solve its weak variables."""
    scope = Place(None, level + 1)
    variables = [node for node in ty.nodes(specific, ty.GENERIC - 1) if not node.declaration]
    rigid = {one: Type(Declaration("", home=scope), (), level + 1) for one in variables}
    try:
        ty.unify(ty.instantiate(general, level + 1, {}), ty.instantiate(specific, level + 1, rigid))
    except MismatchError:
        return False
    return True


def difference(
    found: Declaration, required: Declaration, put: Callable[[Type], Type], place: Place
) -> str | None:
    """How a type falls short of a specification with as many parameters."""

    def same(own: Type, other: Type) -> bool:
        return ty.equivalent(found.with_args(own, required.params), put(other))

    itself = Type(found, required.params)
    if required.manifest and not ty.equivalent(itself, put(required.manifest)):
        has = found.with_args(found.manifest, required.params) if found.manifest else itself
        shown = Printer(place).lines(has, put(required.manifest))
        plain = "is abstract" if not (found.variants or found.fields) else "is a type of its own"
        return f"{f'is {shown[0]}' if found.manifest else plain}, but {shown[1]} is required"
    if required.bound and not any(ty.equivalent(x, put(required.bound)) for x in _above(itself)):
        return f"cannot be coerced to {Printer(place).lines(put(required.bound))[0]}"
    if required.extensible and not found.extensible:
        return "is not extensible"
    if required.variants or required.fields:
        if found.opaque or not _same_parts(found, required, same):
            parts = "constructors" if required.variants else "fields"
            return f"does not have the required {parts}, in their order and with their types"
        if found.private and not required.private:
            return "is private, and is required not to be"
    for i, written in enumerate(required.variances):
        if (sign := written.strip("!")) and not variance(found, i) <= {sign}:
            return f"is not {'co' if sign == '+' else 'contra'}variant in parameter {i + 1}"
    return None


def _same_parts(a: Declaration, b: Declaration, same: Callable[[Type, Type], bool]) -> bool:
    if [*a.variants, *a.fields] != [*b.variants, *b.fields]:
        return False
    fields = zip(a.fields.values(), b.fields.values(), strict=True)
    variants = zip(a.variants.values(), b.variants.values(), strict=True)
    return all(x.mutable == y.mutable and same(x.type, y.type) for x, y in fields) and all(
        _same_arguments(x, y, same) for x, y in variants
    )


def _same_arguments(a: Variant, b: Variant, same: Callable[[Type, Type], bool]) -> bool:
    if a.inline or b.inline:
        return bool(a.inline and b.inline and _same_parts(a.inline, b.inline, same))
    return len(a.args) == len(b.args) and all(map(same, a.args, b.args))


def require_definition(declaration: Declaration, span: Span, place: Place) -> None:
    """A definition must keep the variances that it promises, and agree with what it repeats."""
    for i, written in enumerate(declaration.variances):
        if (sign := written.strip("!")) and not variance(declaration, i) <= {sign}:
            message = f"the type {declaration.name} is not {'co' if sign == '+' else 'contra'}"
            raise IllTypedError(f"{message}variant in parameter {i + 1}", span)
    if not (manifest := declaration.manifest) or (
        declaration.is_abbreviation and not declaration.extensible
    ):
        return
    old, reason = manifest.declaration, "has other parameters"
    if old and list(manifest.args) == declaration.params:
        reason = difference(old, declaration, lambda type_: type_, place) or ""
    if reason:
        [shown] = Printer(place).lines(manifest)
        raise IllTypedError(f"this definition cannot repeat {shown}, which {reason}", span)


def variance(declaration: Declaration, index: int) -> set[str]:
    """The signs with which a parameter occurs: `+`, `-`, both or neither."""
    signs: dict[tuple[Declaration, int], set[str]] = {(declaration, index): set()}

    def occurrences(param: Type, type_: Type) -> set[str]:
        type_ = ty.find(type_)
        if not (head := type_.declaration):
            return {"+"} if type_ is param else set()
        found = set()
        for i, arg in enumerate(type_.args):
            if inner := occurrences(param, arg):
                outer = {"+"} if head is ty.TUPLE else signs.setdefault((head, i), set())
                found |= {"+" if a == b else "-" for a in inner for b in outer}
        return found

    def own(one: Declaration, i: int) -> set[str]:
        if one is ty.ARROW:
            return {"-+"[i]}
        parts = [arg for variant in one.variants.values() for arg in variant.args]
        parts += [Type(ty.ARRAY, [f.type]) if f.mutable else f.type for f in one.fields.values()]
        if manifest := one.manifest or one.bound:
            parts = [manifest]
        elif one.opaque or not (one.variants or one.fields):
            return set(one.variances[i].strip("!") or ("+-" if one.weak[i] else "+"))
        return occurrences(one.params[i], Type(ty.TUPLE, parts))

    while True:
        before = dict(signs)
        signs.update({key: own(*key) for key in before})
        if signs == before:
            return signs[declaration, index]


def _above(type_: Type) -> Iterator[Type]:
    """The type, and what private abbreviations let it be coerced to."""
    while True:
        yield (type_ := ty.expand(type_))
        if not (type_.declaration and type_.declaration.bound):
            return
        type_ = ty.unfold(type_, type_.declaration.bound)


def coerce(found: Type, target: Type) -> None:
    """Require one type to be beneath another, or raise `MismatchError`."""
    target = ty.expand(target)
    head = target.declaration
    same = [one for one in _above(found) if one.declaration is head]
    if not (head and same and target.args) or len(same[0].args) != len(target.args):
        return ty.unify(same[0] if head and same else found, target)
    if same[0].label != target.label:
        raise MismatchError(cyclic=False)
    for i, pair in enumerate(zip(same[0].args, target.args, strict=True)):
        signs = {"+"} if head is ty.TUPLE else variance(head, i)
        if "+" in signs:
            coerce(*pair)
        if "-" in signs:
            coerce(*reversed(pair))
    return None
