"""New modules from old: copies with types of their own, other names, and results of functors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, TypeAlias

from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.modules import (
    Entry,
    Functor,
    Later,
    Member,
    Module,
    ModuleType,
    Room,
    Structure,
    View,
    forced,
)
from typed_zinc.frontend.ml.checking.types import (
    Declaration,
    Place,
    Type,
    Variant,
    find,
    unfold,
    weak_variables,
)

_Rewrite: TypeAlias = Callable[[Type], Type]

_MODULE_NODES: Final = 10
"""What a copy of a module counts towards the limit, besides its members."""


def rewritten(
    type_: Type, replace: Callable[[Declaration], Declaration], nameless: Place | None = None
) -> Type:
    """The type with other declarations. It shares its variables, and what does not change.

    The abbreviations of the `nameless` module give way to what they stand for.
    """
    done: dict[Type, Type] = {}

    def visit(node: Type) -> Type:
        node = find(node)
        if node.declaration and node not in done:
            declaration, args = replace(node.declaration), [visit(arg) for arg in node.args]
            same = declaration is node.declaration and args == [find(arg) for arg in node.args]
            done[node] = node if same else Type(declaration, args, label=node.label)
            if declaration.home is nameless and declaration.manifest:
                done[node] = visit(unfold(done[node], declaration.manifest))
        return done.get(node, node)

    return visit(type_)


def copy_variant(old: Variant, owner: Declaration, home: Place, rewrite: _Rewrite) -> Variant:
    new = Variant(old.name, owner, [], old.module)
    new.joined = old.joined
    if record := old.inline:
        inline = record.blank(home)
        inline.variant = new
        copy_parts(record, inline, rewrite)
        new.args = [inline.type]
    else:
        new.args = [rewrite(arg) for arg in old.args]
    return new


def copy_parts(old: Declaration, new: Declaration, rewrite: _Rewrite) -> None:
    """Give `new` the constructors or the fields of `old`, if programs may see them."""
    if old.opaque:
        return
    new.private, new.mark = old.private, old.mark
    for name, variant in old.variants.items():
        new.variants[name] = copy_variant(variant, new, new.home, rewrite)
    for name, field in old.fields.items():
        new.fields[name] = field._replace(owner=new, type=rewrite(field.type))


def abbreviate(declaration: Declaration, manifest: Type) -> None:
    declaration.manifest = manifest
    if declaration.params:
        weak = weak_variables(manifest)
        declaration.weak = [param in weak for param in declaration.params]


class Substitution:
    """Replaces some places. What lies inside those is copied when it is first met."""

    def __init__(self, room: Room, level: int, span: Span) -> None:
        self._room = room
        self._level = level
        self._span = span
        self._places: dict[Place, Place] = {}
        self._declarations: dict[Declaration, Declaration] = {}
        self._nameless: Place | None = None

    def pair(self, old: Module, new: Module) -> None:
        """Put the members of `new` for those of `old` that have their names."""
        self._places[old] = new
        if not (isinstance(old, Structure) and isinstance(new, Structure)):
            return
        for key, member, _ in old.public():
            if (other := new.members.get(key)) is None:
                continue
            if isinstance(member, Declaration):
                self._declarations[member] = forced(Declaration, other, self._span)
            elif key[0] is Module:
                self.pair(forced(Module, member, self._span), forced(Module, other, self._span))
            elif isinstance(member, ModuleType):
                self._places[member] = forced(ModuleType, other, self._span)

    def replace(self, old: Declaration, new: Declaration) -> None:
        self._declarations[old] = new

    def type(self, type_: Type) -> Type:
        return rewritten(type_, self._declaration, self._nameless)

    def _declaration(self, old: Declaration) -> Declaration:
        if old in self._declarations:
            return self._declarations[old]
        home = self._place(old.home)
        if home is old.home or old in self._declarations:  # Copying its home may have copied it.
            return self._declarations.get(old, old)
        new = self._declarations[old] = old.blank(home)
        copy_parts(old, new, self.type)
        new.bound = old.bound and self.type(old.bound)
        if old.manifest:
            abbreviate(new, self.type(old.manifest))
        return new

    def _place(self, old: Place) -> Place:
        if old in self._places:
            return self._places[old]
        if isinstance(old, Module) and old.applied:
            functor, argument = [self.module(one) for one in old.applied]
            if (functor, argument) != old.applied and isinstance(functor, Functor):
                self.pair(old, shared(functor, argument, self._room, self._span))
        elif old.parent:
            parent = self._place(old.parent)  # Copying that may copy this.
            if parent is not old.parent and old not in self._places:
                self._copy(old, parent)
        return self._places.setdefault(old, old)

    def module(self, old: Module) -> Module:
        new = self._place(old)
        assert isinstance(new, Module)
        return new

    def _module_type(self, old: ModuleType) -> ModuleType:
        new = self._place(old)
        assert isinstance(new, ModuleType)
        return new

    def fresh(self, old: Module, parent: Place | None) -> Module:
        """A module like this one, with abstract types of its own and no name yet."""
        new = self._copy(old, parent, named=False)
        assert isinstance(new, Module)
        return new

    def apart(self, old: Module) -> Module:
        """A copy of a functor or a template, whatever it was paired with."""
        inner = Substitution(self._room, self._level, self._span)
        inner._places, inner._declarations = dict(self._places), dict(self._declarations)
        return inner.fresh(old, old.parent)

    def _copy(self, old: Place, parent: Place | None, *, named: bool = True) -> Place:
        new = self._places[old] = type(old)(parent, self._level)
        new.name = old.name if named else None
        if isinstance(old, Module) and isinstance(new, Module):
            if old.same and (old.same.is_static or isinstance(old, Functor)):
                new.same = self.module(old.same)
            new.written = old.written and self._module_type(old.written)
            new.is_parameter = old.is_parameter
        if isinstance(old, ModuleType) and isinstance(new, ModuleType):
            new.template = self.module(old.template)
        elif isinstance(old, Functor) and isinstance(new, Functor):
            new.parameter = old.parameter and self.module(old.parameter)
            new.result = self.module(old.result)
        elif isinstance(old, Structure) and isinstance(new, Structure):
            self._room.take(_MODULE_NODES + len(old.members), self._span)
            for (kind, name), member, span in old.public():
                new.define(name, self._member(kind, member, new), span, kind)
            new.inherit_missing(old)
        return new

    def _member(self, kind: object, old: Member, home: Structure) -> Member:
        if isinstance(old, Later) and kind is not Entry:
            return Later(lambda mention: self._member(kind, _made(kind, old, mention), home))
        match old:
            case Entry():
                return View(lambda mention: self.type(old.scheme(mention)), old.external)
            case Declaration():
                return self._declaration(old)
            case Variant():
                return copy_variant(old, self._declaration(old.owner), home, self.type)
            case Module():
                return self.module(old)
            case ModuleType():
                return self._module_type(old)

    def result(self, functor: Functor, argument: Module | None, parent: Place | None) -> Module:
        """The type of an application, with abstract types of its own."""
        self._places[functor.result.parent or functor] = Place(parent, self._level)
        if functor.parameter and argument:
            self.pair(functor.parameter, argument)
            self._nameless = None if argument.has_path else argument
        return self.fresh(functor.result, parent)


def _made(kind: object, later: Later, mention: Span) -> Module | ModuleType:
    return later.force(Module, mention) if kind is Module else later.force(ModuleType, mention)


def shared(functor: Functor, argument: Module, room: Room, span: Span) -> Module:
    """`F(A)`: the one module whose types every application of F to the path A has."""
    functor = functor.same if isinstance(functor.same, Functor) else functor
    if argument not in functor.applications:
        level = max(functor.level, argument.level)
        if argument.same and argument.same.is_static:
            result = renamed(shared(functor, argument.same, room, span), None, level, room, span)
        else:
            result = Substitution(room, level, span).result(functor, argument, None)
        result.name, result.applied = "", (functor, argument)
        functor.applications[argument] = result
    return functor.applications[argument]


def renamed(old: Module, parent: Place | None, level: int, room: Room, span: Span) -> Module:
    """Another module with the same members: each type is declared equal to the old one."""
    declarations: dict[Declaration, Declaration] = {}

    def rewrite(type_: Type) -> Type:
        return rewritten(type_, lambda one: declarations.get(one, one))

    def module(old: Module, parent: Place | None, name: str | None) -> Module:
        new: Module
        if isinstance(old, Functor):
            new = Functor(parent, level)
            new.parameter, new.result, new.behind = old.parameter, old.result, old
        else:
            assert isinstance(old, Structure)
            room.take(_MODULE_NODES + len(old.members), span)
            new = Structure(parent, level)
            types = [one for _, one, _ in old.public() if isinstance(one, Declaration)]
            declarations.update({one: one.blank(new) for one in types})
            for (kind, own), inner, place in old.public():
                new.define(own, member(kind, own, inner, new), place, kind)
            new.inherit_missing(old)
        new.name, new.same = name, old.same if old.same and not old.applied else old
        return new

    def member(kind: object, name: str, old: Member, home: Structure) -> Member:
        if isinstance(old, Later) and kind is not Entry:
            return Later(lambda mention: member(kind, name, _made(kind, old, mention), home))
        match old:
            case Entry():
                return View(lambda mention: rewrite(old.scheme(mention)), old.external, old)
            case Declaration():
                new = declarations[old]
                copy_parts(old, new, rewrite)
                new.manifest = rewrite(old.manifest) if old.manifest else old.type
                new.private = new.private and not new.is_abbreviation
                for variant in new.variants.values():
                    _share_inline(variant, old.variants[variant.name])
                return new
            case Variant():
                variant = copy_variant(old, declarations.get(old.owner, old.owner), home, rewrite)
                variant.behind = old
                return _share_inline(variant, old)
            case Module():
                return module(old, home, name)
            case ModuleType():
                named, substitution = ModuleType(home, level), Substitution(room, level, span)
                for pair in declarations.items():
                    substitution.replace(*pair)
                named.name, named.template = name, substitution.fresh(old.template, named)
                named.template.name = ""
                return named

    return module(old, parent, None)


def _share_inline(new: Variant, old: Variant) -> Variant:
    if new.inline:
        new.inline.manifest = old.args[0]
    return new


def link(view: Module, implementation: Module, hidden: list[Declaration], span: Span) -> None:
    """Put a module behind another that has no more members than it, and note the types."""
    if isinstance(view, Functor) and isinstance(implementation, Functor):
        view.behind = implementation
    if not (isinstance(view, Structure) and isinstance(implementation, Structure)):
        return
    for key, member, _ in view.public():
        other = implementation.members[key]
        if key[0] is Module:
            link(forced(Module, member, span), forced(Module, other, span), hidden, span)
        elif isinstance(member, View) and isinstance(other, Entry):
            member.behind = other
        elif isinstance(member, Declaration) and isinstance(other, Declaration):
            member.behind = Type(other, member.params)
            hidden.append(member)
        elif isinstance(member, Variant) and isinstance(other, Variant):
            member.behind = other
