"""The passes that both back ends share, in order."""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc.engine.middle.arity import Arities, fix_arities
from typed_zinc.engine.middle.datatypes import Datatypes
from typed_zinc.engine.middle.fields import move_fields
from typed_zinc.engine.middle.graph import CallGraph
from typed_zinc.engine.middle.inlining import drop_unused, inline_calls
from typed_zinc.engine.middle.jumps import make_jumps
from typed_zinc.engine.middle.scopes import Scopes
from typed_zinc.engine.middle.shortcuts import take_shortcuts
from typed_zinc.engine.middle.symbolic import run_stacks
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import Typing


class Lowered(NamedTuple):
    """A program as functions, of which `scopes.main` is the first, and what is known of them."""

    scopes: Scopes
    arities: Arities
    datatypes: Datatypes
    graph: CallGraph


def lower(unit: z.Unit, typing: Typing, *, uniform: bool = False, native: bool = False) -> Lowered:
    """Ill-typed code is refused. The passes recurse, so the caller must be `deep`.

    Some passes pay only in `native` code: in Python a jump costs about as much as a test.
    """
    main = run_stacks(unit, typing.require())
    datatypes = Datatypes(
        i.constructor for i in typing.instances if isinstance(i, z.Make | z.Case | z.Open | z.Field)
    )
    if native:
        move_fields(main, datatypes)
        inline_calls(main)
    make_jumps(main)
    if native:
        drop_unused(main)
        take_shortcuts(main)
    arities = fix_arities(main, uniform=uniform)
    scopes = Scopes(main, datatypes)
    return Lowered(scopes, arities, datatypes, CallGraph(scopes, arities))
