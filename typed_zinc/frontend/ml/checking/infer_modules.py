"""Structures and functors.

A functor's body is checked once against its parameter, which gives the functor its type. Each
application that can run checks the body again, with the argument behind that parameter. The
definitions of that copy go into the program, and lie behind the application's type.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Final, assert_never

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import declarations
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.inclusion import Inclusion, applied
from typed_zinc.frontend.ml.checking.infer import Checker
from typed_zinc.frontend.ml.checking.modules import (
    NOUNS,
    NOWHERE,
    Entry,
    Functor,
    Key,
    Later,
    Member,
    Missing,
    Module,
    ModuleType,
    Site,
    Structure,
    Value,
)
from typed_zinc.frontend.ml.checking.signatures import (
    SignatureChecker,
    alias,
    define,
    dormant,
    functor_scope,
    include,
    inner_structure,
    require_structure,
)
from typed_zinc.frontend.ml.checking.substitution import Substitution, copy_variant, link
from typed_zinc.frontend.ml.checking.types import EXN, Declaration, Variant, is_polymorphic
from typed_zinc.frontend.ml.reading import syntax as s

_KINDS: Final[dict[str, type]] = {"module": Module, "module type": ModuleType}
_SPELLED: Final[tuple[list[type], ...]] = [Entry, Declaration], [Module, ModuleType, Variant]
"""The kinds of name that begin in lower case, and with a capital."""


def check_items(env: Environment, items: Sequence[s.Item]) -> None:
    """The top of a file may define a type or an exception again, as in OCaml's toplevel."""
    defined: set[Key] = set()
    for item in items:
        env.type_variables = {}
        check_item(env, item)
        for kind, name in _unique(item):
            if (kind, name.name) in defined and (env.structure.parent or kind in _KINDS.values()):
                raise IllTypedError(f"the {NOUNS[kind]} {name} is defined twice", name.span)
            defined.add((kind, name.name))


def _unique(item: s.Item) -> list[tuple[type, s.Path]]:
    match item:
        case s.Types(_, written):
            return [(Declaration, declaration.name) for declaration in written]
        case s.ConstructorDeclaration(name):
            return [(Variant, name)]
        case s.Extension(_, constructors):
            return [(Variant, constructor.name) for constructor in constructors]
        case s.ModuleDefinition(name) if name and name.name != "_":
            return [(Module, name)]
        case s.SignatureDefinition(name):
            return [(ModuleType, name)]
        case _:
            return []


def check_item(env: Environment, item: s.Item) -> None:
    """Bring what an item defines into scope and into the structure, and emit what it runs."""
    match item:
        case s.Values():
            bound = Checker(env, check_local).values(item)
            for name, value in bound.items():
                value.home = env.structure
                env.structure.define(name, value, value.span or item.span, Entry)
            _emit(env, item._replace(span=item.bindings[0].pattern.span))  # For `Match_failure`.
        case s.Effect(expr):
            Checker(env, check_local).infer(expr)
            _emit(env, item)
        case s.Types(_, written):
            if written[0].erased:
                raise IllTypedError("only a signature can define a type by `:=`", written[0].span)
            env.facts.groups.append((written[0].span, declarations.define_types(env, item)))
        case s.ConstructorDeclaration() | s.Extension():
            for one, variant in declarations.constructors(env, item):
                define(env, variant.name, variant, one.span)
                if not variant.behind:
                    _new_exception(env, one, variant)
        case s.External(name, written, primitive, span):
            value = Value(name.name, declarations.scheme(env, written), env.module)
            value.polymorphic, value.home = is_polymorphic(value.type), env.structure
            define(env, name.name, value, span)
            if env.module:
                value.primitive = primitive
            elif env.units.externals:
                env.facts.externals.append((value, item))
            else:
                message = "external declarations are not supported, except with --to library"
                raise UnsupportedError(message, span)
        case s.Open(expr, span):
            env.open(require_structure(_module(env, expr, ""), span))
        case s.ModuleDefinition(name, expr, span) if name:
            module = _new_module(env, expr, env.prefix and f"{env.prefix}{name.name}.")
            if name.name != "_":
                define(env, name.name, module, span)
        case s.ModuleDefinition(_, expr, span):
            include(env, _new_module(env, expr, ""), span)
        case s.SignatureDefinition(name, _, span):
            define(env, name.name, signatures(env).module_type(item), span)
        case s.Unread():
            _postpone(env, item)
        case s.Absent(names):
            for key in [(kind, name) for name in names for kind in _SPELLED[name[0].isupper()]]:
                if key not in env.structure.meanings:
                    env.structure.meanings[key] = [missing := Missing()]
                    env.add(key[1], missing, key[0])
        case _:
            assert_never(item)


def check_local(env: Environment, item: s.Item, site: Site) -> None:
    """An item after `let`, which no structure exports."""
    outer = env.structure, env.site, env.prefix
    env.structure, env.site, env.prefix = inner_structure(env), site, ""
    env.structure.name = ""
    check_item(env, item)
    env.structure, env.site, env.prefix = outer


def _new_exception(env: Environment, written: s.ConstructorDeclaration, variant: Variant) -> None:
    if variant.owner is not EXN:
        variant.behind = copy_variant(variant, EXN, env.structure, lambda type_: type_)
        variant = variant.behind
    variant.local = bool(env.site and env.site.repeated)
    variant.home, variant.printed = env.structure, env.prefix + variant.name
    env.facts.variants[written.name] = variant
    env.facts.exceptions.append(variant)
    _emit(env, written)


def _emit(env: Environment, item: s.Item) -> None:
    if env.site:
        env.site.items.append(item)


def signatures(env: Environment) -> SignatureChecker:
    return SignatureChecker(env, lambda inner, expr: _module(inner, expr, ""))


def _postpone(env: Environment, item: s.Unread) -> None:
    """A definition of the library is read and checked at the first mention of a name of it."""
    kind = _KINDS.get(item.keyword, Entry)
    made: dict[str, Member] = {}

    def make(name: str, mention: Span) -> Member:
        if not made:
            env.units.room.take(item.size if env.site else 0, mention)
            inner = env.within(inner_structure(env))
            inner.structure.name = ""
            check_item(inner, definition := item.read(mention))
            made.update({own: member for (_, own), member in inner.structure.members.items()})
            for value in made.values():
                if isinstance(value, Value) and isinstance(definition, s.Values):
                    value.module = env.module
                    value.definition = None if env.site else definition
                    value.inline = item.keyword == "let[@inline]" and not env.site
        return made[name]

    for name in item.names:
        env.add(name, later := Later(partial(make, name)), kind)
        env.structure.define(name, later, NOWHERE, kind)


def _new_module(env: Environment, expr: s.ModuleExpr, prefix: str) -> Module:
    """A module that has no name yet."""
    module = _module(env, expr, prefix)
    return alias(env, module, expr.span) if isinstance(expr, s.Path) else module


def _module(env: Environment, expr: s.ModuleExpr, prefix: str) -> Module:
    """`prefix` comes before the names of its exceptions."""
    match expr:
        case s.Path():
            return env.module_at(expr)
        case s.Structure(items):
            inner = env.within(inner_structure(env))
            inner.site, inner.prefix = env.site and env.site.inner(), prefix
            check_items(inner, items)
            return inner.structure
        case s.Sealed(inside, written, span):
            module, view = _module(env, inside, prefix), signatures(env).module(written)
            seal(env, module, view, span, "this module does not match its signature")
            return view
        case s.Functor():
            return _functor(env, expr, prefix)
        case s.ModuleApplication():
            return _application(env, expr)
        case _:
            assert_never(expr)


def seal(env: Environment, module: Module, view: Module, span: Span, lead: str) -> None:
    if not env.module:  # The library is trusted, so that its values need not be read.
        Inclusion(env.units.room, env.level, span, lead).require(module, view)
    if env.live:
        link(view, module, env.facts.hidden, span)
        _adopt(view, module)


def _adopt(view: Module, module: Module) -> None:
    """Let the definitions of a nameless module take their names in the core from its view."""
    if module.name is None:
        module.name, module.parent = "", view


def _functor(env: Environment, expr: s.Functor, prefix: str) -> Functor:
    name, written = expr.parameter
    prefix = f"{prefix[:-1]}({name})." if prefix and written else ""
    closure, room = env.within(env.structure), env.units.room
    closure.level = env.level
    body = dormant(closure, inner_structure(env))
    functor = functor_scope(body, signatures(env).parameter(written), name)
    functor.result = _new_module(body, expr.body(), prefix)
    functor.result.name, functor.result.parent = "", functor
    functor.cost = expr.size + sum(body.cost)

    def expand(argument: Module | None, site: Site | None, level: int, span: Span) -> Module:
        room.require(functor.cost, span)
        room.take(expr.size, span)
        inner = closure.within(Structure(closure.structure, level, env.module))
        inner.site = site
        if functor.parameter and argument:
            view = Substitution(room, level, span).fresh(functor.parameter, inner.structure)
            view.name = name
            link(view, argument, inner.facts.hidden, span)
            inner.add(name, view)
        return _module(inner, expr.body(), prefix)

    functor.expand = expand if env.live else None
    return functor


def _application(env: Environment, expr: s.ModuleApplication) -> Module:
    """As in OCaml, the argument is evaluated before the functor."""
    room, span = env.units.room, expr.span
    argument = expr.argument and _module(env, expr.argument, "")
    functor = _module(env, expr.functor, "")
    if not isinstance(functor, Functor):
        raise IllTypedError("a functor is required here, found a structure", expr.functor.span)
    if functor.parameter:
        argument = argument or inner_structure(env)
        lead = "the argument does not match the functor's parameter"
        Inclusion(room, env.level, span, lead).require(argument, functor.parameter)
        written = expr.argument
        while isinstance(written, s.Sealed):  # OCaml takes the types of `(M : S)` from M here.
            written = written.module
        argument = env.module_at(written) if isinstance(written, s.Path) else argument
    elif expr.argument and not (isinstance(expr.argument, s.Structure) and not expr.argument.items):
        raise IllTypedError("this functor is generative, and can only be applied to ()", span)
    else:
        _require_generative(env, span)
        argument = None
    result = applied(functor, argument, env.structure, room, env.level, span)
    definition = functor.definition()
    if not env.live:
        env.cost.append(definition.cost)
    elif definition.expand:
        copy = definition.expand(argument, env.site and env.site.inner(), env.level, span)
        link(result, copy, env.facts.hidden, span)
        _adopt(result, copy)
    return result


def _require_generative(env: Environment, span: Span) -> None:
    """Applications of an applicative functor share their types, so its body may make none anew."""
    functors = [place for place in env.structure.chain() if isinstance(place, Functor)]
    if functors and functors[0].parameter and not (env.site and env.site.repeated):
        message = "a generative functor cannot be applied inside an applicative one"
        raise IllTypedError(message, span)
