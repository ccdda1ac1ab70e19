"""The context of inference, and what inference finds out for translation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.core.unify import MismatchError
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.modules import Entry, Site, Structure, Value
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.scopes import Scope, Units, suggestion
from typed_zinc.frontend.ml.checking.types import Declaration, Field, Type, Variant
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.syntax import INTERNAL

__all__ = ["INTERNAL", "Environment", "Facts", "Value"]


class Facts:
    """The results of inference, for the program and the library together."""

    def __init__(self) -> None:
        self.values: dict[s.Path, Value] = {}
        """The value of each name that is bound or used."""
        self.types: dict[s.Path, Type] = {}
        """The type of each use of a name; for `p as name`, the type of what `p` matches."""
        self.mentions: list[s.Path] = []
        """Where the program uses a value of the library."""
        self.instances: dict[Type, list[Type]] = {}
        """What the uses of polymorphic names put for each generic variable."""
        self.variants: dict[s.Path, Variant] = {}
        self.matched: list[s.Path] = []
        """The constructors that patterns name."""
        self.built: set[Variant] = set()
        """The constructors that expressions name."""
        self.fields: dict[s.Path, Field] = {}
        self.expansions: dict[int, s.Expr] = {}
        """What stands for a format, a call with labels and the like, by the `id` of its node."""
        self.waiting: set[int] = set()
        """The calls that skip the first parameter, and so call nothing yet."""
        self.exceptions: list[Variant] = []
        self.doubts: list[UnsupportedError] = []
        """Polymorphism that OCaml allows, and why it is refused if it cannot be specialised."""
        self.groups: list[tuple[Span, list[Declaration]]] = []
        """The types that were defined together, and where."""
        self.hidden: list[Declaration] = []
        """The types that have something `behind` them."""
        self.viewed: list[s.Path] = []
        """The uses of a value at the type that a signature gives it."""
        self.sealed: set[s.Path] = set()
        """The uses of a primitive behind a `val`, where even `&&` is an ordinary function."""
        self.blocks: list[tuple[s.Block, Site]] = []
        """The expressions with local modules, and the definitions that those come to."""
        self.externals: list[tuple[Value, s.External]] = []
        """The program's own `external` values."""


class Environment(Scope):
    """The context of the items of one structure or signature."""

    def __init__(
        self, units: Units, facts: Facts, structure: Structure, outer: Environment | None = None
    ) -> None:
        super().__init__(units, outer, structure.module)
        self.facts = facts
        self.structure = structure
        self.level = self.outermost = structure.level
        self.site: Site | None = None
        """Where the definitions go. Without one, the library's go before their first use."""
        self.live: bool = outer.live if outer else True
        """Whether this code can run, or is the body of a functor that has no argument yet."""
        self.cost: list[int] = outer.cost if outer else []
        """In such a body, what each application in it is sure to add to the program."""
        self.prefix = ""
        """What comes before the name of an exception that is defined here."""
        self.type_variables: dict[str, Type] = {}
        """The variables that annotations have named in the present item of the structure."""

    def within(self, structure: Structure) -> Environment:
        inner = Environment(self.units, self.facts, structure, self)
        inner.site, inner.prefix = self.site, self.prefix
        return inner

    def bind(self, values: Mapping[str, Value]) -> None:
        for name, value in values.items():
            self.add(name, value, Entry)

    # Names

    def known(self, expr: s.Expr) -> Value | None:
        """The value that the expression names, unless a signature hides which it is."""
        if not isinstance(expr, s.Path):
            return None
        return self.entry(expr).value(expr.span, unseal=False)

    def use(self, path: s.Path, entry: Entry | None = None) -> Type:
        """The type of a value at this use of it."""
        facts, copies, entry = self.facts, dict[Type, Type](), entry or self.entry(path)
        found = facts.types[path] = self.instance(entry.scheme(path.span), copies)
        value = entry.value(path.span, unseal=self.live) or Value(path.name, found)
        facts.values[path] = value
        if not self.live:
            return found
        value.uses.append(found)
        if value.module and not self.module:
            facts.mentions.append(path)
        if value.primitive and not (entry.external or entry.value(path.span, unseal=False)):
            facts.sealed.add(path)
        if value is not entry and value.polymorphic:
            facts.viewed.append(path)
        for generic, copy in copies.items():
            if generic.declaration is None:
                facts.instances.setdefault(generic, []).append(copy)
        return found

    def generalise(self, values: Iterable[Value]) -> None:
        for value in values:
            ty.generalise(value.type, self.level)
            value.polymorphic = ty.is_polymorphic(value.type)

    def _expected_owner(self, expected: Type) -> Declaration | None:
        owner = ty.concrete(expected)
        return None if owner and owner.opaque and not self.module else owner

    def variant(self, path: s.Path, expected: Type) -> Variant:
        """The constructor of the expected type, if that is known, or else the latest."""
        found = [one for one in self.meanings(Variant, path) if isinstance(one, Variant)]
        owner, own = self._expected_owner(expected), None
        if owner:
            root = ty.original(owner)
            own = next((one for one in reversed(found) if ty.original(one.owner) is root), None)
            own = own or (None if path.module else owner.variants.get(path.name))
        if not own and not found:
            raise self.unbound(Variant, path)
        own = own or found[-1]
        if self.module and (root := ty.original(own.owner)):  # So that `[]` is not a `List.t`.
            own = root.variants.get(own.name, own)
        self.facts.variants[path] = own
        return own

    def record(self, paths: Sequence[s.Path], expected: Type, *, whole: bool) -> Declaration:
        """The expected type if it is a record, or else the latest record with these fields."""
        names = {path.name for path in paths}
        owner = self._expected_owner(expected)
        first = next((path for path in paths if path.module), paths[0])
        owners = [one.owner for one in self.meanings(Field, first) if isinstance(one, Field)]
        if not owners and (first.module or not (owner and owner.fields)):
            raise self.unbound(Field, first)
        if owner and owner.fields:
            root = ty.original(owner)
            owner = next((one for one in reversed(owners) if ty.original(one) is root), owner)
        else:
            owners = [one for one in owners if names <= one.fields.keys()] or owners
            exact = [one for one in owners if whole and len(one.fields) == len(names)]
            owner = (exact or owners)[-1]
        for path in paths:
            if path.name not in owner.fields:
                message = f"the record type {owner.name} has no field {path}"
                raise IllTypedError(message + suggestion(path.name, owner.fields), path.span)
            if path.name not in names:
                raise IllTypedError(f"the field {path} is given twice", path.span)
            names.remove(path.name)
            self.facts.fields[path] = owner.fields[path.name]
        return owner

    def require_public(self, owner: Declaration, span: Span) -> None:
        if owner.private and not owner.opaque:
            [shown] = self.shown(owner.type)
            raise IllTypedError(
                f"a value of the private type {shown} cannot be made or changed", span
            )

    # Types

    def fresh(self, declaration: Declaration | None = None, *args: Type, label: str = "") -> Type:
        return Type(declaration, args, self.level, label)

    def arrow(self, label: str, result: Type) -> Type:
        """A function of which only the label and the result are known."""
        param = self.fresh()
        param = self.fresh(self.standard("option"), param) if label.startswith("?") else param
        return self.fresh(ty.ARROW, param, result, label=label)

    def instance(self, scheme: Type, copies: dict[Type, Type] | None = None) -> Type:
        return ty.instantiate(scheme, self.level, {} if copies is None else copies)

    def parameters(
        self, owner: Declaration, expected: Type, span: Span, what: str = "expression"
    ) -> dict[Type, Type]:
        """Require the expected type to be an `owner`. Returns what its parameters stand for."""
        if (known := ty.expand(expected)).declaration is not owner:
            self.require(known := self.instance(owner.type), expected, span, what)
        return dict(zip(owner.params, known.args, strict=True))

    def components(
        self, count: int, expected: Type, span: Span, what: str = "expression"
    ) -> Sequence[Type]:
        """Require the expected type to be a tuple. Returns the types of its parts."""
        if (known := ty.expand(expected)).declaration is not ty.TUPLE or len(known.args) != count:
            known = Type(ty.TUPLE, [self.fresh() for _ in range(count)], self.level)
            self.require(known, expected, span, what)
        return known.args

    def shown(self, *types: Type) -> list[str]:
        return Printer(self.structure).lines(*types)

    def require(self, found: Type, expected: Type, span: Span, what: str = "expression") -> None:
        try:
            ty.unify(found, expected)
        except MismatchError as mismatch:
            has, wanted = self.shown(found, expected)
            note = "; a type cannot contain itself (the occurs check)" if mismatch.cyclic else ""
            note = "; these are two types of one name" if has == wanted else note
            if isinstance(mismatch, ty.EscapeError):
                note = f"; the type {mismatch.declaration.name} would escape its scope"
            message = f"this {what} has type {has}, but type {wanted} is required here{note}"
            raise IllTypedError(message, span) from None
