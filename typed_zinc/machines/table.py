"""Every machine by name: the package's own, the mixtures, and a user's."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core.errors import UsageError
from typed_zinc.core.machine import Run
from typed_zinc.core.source import shorten
from typed_zinc.program import Program

BY_VALUE, BY_NAME, BY_NEED = "by value", "by name", "by need"

ENGINES: Final = ("fast", "wasm")
"""They run a whole program in one step."""


class Group(NamedTuple):
    """How a machine evaluates arguments, and the machines whose steps are of a size with its."""

    strategy: str | None = None
    family: str | None = None


class Machine(NamedTuple):
    """A machine, whose module is imported when a program is first loaded into it."""

    name: str
    loader: str
    """`module:name`, below this package: a function or class that takes a `Program` to a `Run`."""
    summary: str
    argument: str | None = None
    """A second argument for the loader, where one loader serves a family of machines."""

    def load(self, program: Program) -> Run:
        module, _, name = self.loader.partition(":")
        load: Callable[..., Run] = getattr(import_module(f"{__package__}.{module}"), name)
        return load(program) if self.argument is None else load(program, self.argument)

    @property
    def group(self) -> Group:
        if self in _GROUP_OF or self.loader != _MIXTURES or self.argument is None:
            return _GROUP_OF.get(self, Group())
        from typed_zinc.machines.taxonomy import Mixture

        return Group(BY_NAME if Mixture.parse(self.argument).by_name else BY_VALUE, "taxonomy")


class _OwnMachine(Machine):
    """Its module may set `STRATEGY` and `FAMILY`."""

    function: Callable[[Program], Run]

    def load(self, program: Program) -> Run:
        from typed_zinc.machines.own import loaded

        return loaded(self.name, self.function, program)

    @property
    def group(self) -> Group:
        module = sys.modules.get(getattr(self.function, "__module__", ""))
        strategy, family = getattr(module, "STRATEGY", None), getattr(module, "FAMILY", "own")
        return Group(strategy and str(strategy), str(family))


Named: TypeAlias = str | Machine | Callable[[Program], Run]

_MIXTURES: Final = "taxonomy:load"


def _classic(name: str, summary: str) -> Machine:
    return Machine(name, _MIXTURES, f"Douence and Fradet, Fig. 25: {summary}", name)


_GROUPS: Final = {
    Group(BY_VALUE, "ZINC"): (
        Machine("fast", "fast:load", "Well-typed ZINC code, translated to Python functions"),
        Machine("wasm", "wasm:load", "Well-typed ZINC code, translated to WebAssembly"),
        Machine(
            "zinc", "zinc.embedded:LoadedRun", "Choi and Park, Figs. 5 and 6: the typed embedding"
        ),
        Machine("zinc-rules", "zinc.rules:RulesRun", "Choi and Park, Fig. 1, rule for rule"),
    ),
    Group(BY_VALUE, "spine"): (
        Machine("cbv", "spine.cbv:load", "Choi and Ohori, Fig. 3: call by value with a spine"),
        Machine("cbv-cont", "spine.cbv_cont:load", "Choi and Ohori, Fig. 4: with continuations"),
        Machine("static-krivine", "spine.static:load", "Choi and Ohori, Fig. 5: no marks"),
        Machine("spine-zinc", "spine.dynamic:load", "Choi and Ohori, Fig. 9: their ZINC machine"),
    ),
    Group(BY_VALUE, "taxonomy"): (
        _classic("secd", "Landin's SECD machine"),
        _classic("cam", "the Categorical Abstract Machine"),
        _classic("skam", "the strict Krivine machine"),
        _classic("sml-nj", "Standard ML of New Jersey"),
        _classic("tabac", "Tabac, by value"),
    ),
    Group(BY_NAME, "taxonomy"): (
        _classic("tabac-cbn", "Tabac, by name"),
        _classic("tim", "the Three Instruction Machine"),
    ),
    Group(BY_NAME, "Krivine"): (
        Machine("head-reduction", "swierstra.head_reduction:load", "Swierstra: reduce and plug"),
        Machine("refocus", "swierstra.refocus:load", "Swierstra: the refocused evaluator"),
        Machine("krivine", "swierstra.krivine:load", "Swierstra: the Krivine machine"),
    ),
    Group(BY_NEED, "Krivine"): (
        Machine("lazy-krivine", "lazy:load", "Call by need: the Krivine machine with update marks"),
    ),
    Group(): (Machine("sec", "sec:load", "Sergey and Clarke: a machine whose result is the type"),),
}

_GROUP_OF: Final = {row: group for group, rows in _GROUPS.items() for row in rows}

MACHINES: Final = {row.name: row for row in _GROUP_OF}

_OWN: Final = re.compile(r"(?is)(.+\.py)(?::(\w+))?|(?!(?:na|mixv|mixa):)(\w+(?:\.\w+)*):(\w+)")


def machine(name: Named) -> Machine:
    """A machine of the table; a mixture of Douence and Fradet's choices, such as `Va+As+S`; or
    your own. That is a function or class that takes a `Program` to a `Run`, given as itself, as
    `FILE.py:NAME` or as `MODULE:NAME`. `FILE.py` alone stands for `FILE.py:load`."""
    if isinstance(name, Machine):
        return name
    if callable(name):
        return _own(getattr(name, "__name__", type(name).__name__), name)
    if name in MACHINES:
        return MACHINES[name]
    if found := _OWN.fullmatch(name):
        from typed_zinc.machines.own import loader_in

        return _own(name, loader_in(found[1] or found[3], found[2] or found[4] or "load"))
    if "+" in name or ":" in name:
        return Machine(name, _MIXTURES, "Douence and Fradet: a mixture", name)
    raise UsageError(
        f"no machine is called {shorten(name, 40)}; there are {', '.join(MACHINES)}, "
        "mixtures such as Va+As+S, and your own as FILE.py or MODULE:NAME"
    )


def _own(name: str, function: Callable[[Program], Run]) -> Machine:
    own = _OwnMachine(name, name, "Your own machine")
    own.function = function
    return own
