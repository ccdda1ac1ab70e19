"""The underlining of Sect. 6.2, completed from the binders that are marked as strict.

The report takes strict applications and variables from an analysis, and trusts them to agree.
Here an application is strict if every λ that it may call is. A strict λ that may be called where a
lazy one is takes a thunk as the others do, and evaluates it on entry.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UsageError
from typed_zinc.core.source import shorten
from typed_zinc.machines.taxonomy.flow import Flow


class Strictness(NamedTuple):
    unboxed: Collection[t.Term] = frozenset()
    """The variables that hold a value, and not a thunk."""
    eager: Collection[t.Term] = frozenset()
    """The arguments and definitions that are evaluated at once."""
    entering: Collection[t.Term] = frozenset()
    """The λs that evaluate their argument on entry."""


def strictness_of(term: t.Term, names: Collection[str] = ()) -> Strictness:
    """From the term's own annotations, and as if every binder of these names had one."""
    binders = [node for node in t.subterms(term) if isinstance(node, t.Lam | t.Let)]
    if unknown := set(names).difference(map(_name, binders)):
        raise UsageError(f"{shorten(min(unknown), 60)} is made strict, and no λ or let binds it")
    strict = {binder for binder in binders if binder.strict or _name(binder) in names}
    if not strict:
        return Strictness()
    flow = Flow(term)
    functions = {node: flow.classes[node].root() for node in binders if isinstance(node, t.Lam)}
    lazy = {class_ for node, class_ in functions.items() if node not in strict}
    only_strict = set(functions.values()) - lazy
    eager = {node.value for node in strict if isinstance(node, t.Let)}
    for node in flow.classes:
        if isinstance(node, t.App) and flow.classes[node.function].root() in only_strict:
            eager.add(node.argument)
    return Strictness(
        {use for use, binder in flow.binders.items() if binder in strict},
        eager,
        {node for node, class_ in functions.items() if node in strict and class_ in lazy},
    )


def _name(binder: t.Lam | t.Let) -> str:
    return binder.param if isinstance(binder, t.Lam) else binder.name
