"""Every machine by name. Adding one takes a module with a loader, and a row in `MACHINES`."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Final, NamedTuple

from typed_zinc.core.errors import UsageError
from typed_zinc.core.machine import Run
from typed_zinc.core.source import shorten
from typed_zinc.program import Program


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


def _classic(name: str, summary: str) -> Machine:
    return Machine(name, "taxonomy:load", f"Douence and Fradet, Fig. 25: {summary}", name)


MACHINES: Final = {
    row.name: row
    for row in (
        Machine("fast", "fast:load", "Well-typed ZINC code, translated to Python functions"),
        Machine("wasm", "wasm:load", "Well-typed ZINC code, translated to WebAssembly"),
        Machine(
            "zinc", "zinc.embedded:LoadedRun", "Choi and Park, Figs. 5 and 6: the typed embedding"
        ),
        Machine("zinc-rules", "zinc.rules:RulesRun", "Choi and Park, Fig. 1, rule for rule"),
        Machine("cbv", "spine.cbv:load", "Choi and Ohori, Fig. 3: call by value with a spine"),
        Machine("cbv-cont", "spine.cbv_cont:load", "Choi and Ohori, Fig. 4: with continuations"),
        Machine("static-krivine", "spine.static:load", "Choi and Ohori, Fig. 5: no marks"),
        Machine("spine-zinc", "spine.dynamic:load", "Choi and Ohori, Fig. 9: their ZINC machine"),
        Machine("head-reduction", "swierstra.head_reduction:load", "Swierstra: reduce and plug"),
        Machine("refocus", "swierstra.refocus:load", "Swierstra: the refocused evaluator"),
        Machine("krivine", "swierstra.krivine:load", "Swierstra: the Krivine machine"),
        Machine("lazy-krivine", "lazy:load", "Call by need: the Krivine machine with update marks"),
        Machine("sec", "sec:load", "Sergey and Clarke: a machine whose result is the type"),
        _classic("secd", "Landin's SECD machine"),
        _classic("cam", "the Categorical Abstract Machine"),
        _classic("skam", "the strict Krivine machine"),
        _classic("sml-nj", "Standard ML of New Jersey"),
        _classic("tabac", "Tabac, by value"),
        _classic("tabac-cbn", "Tabac, by name"),
        _classic("tim", "the Three Instruction Machine"),
    )
}


def machine(name: str) -> Machine:
    """A machine of the table, or a mixture of Douence and Fradet's choices such as `Va+As+S`."""
    if name in MACHINES:
        return MACHINES[name]
    if "+" in name:
        return Machine(name, "taxonomy:load", "Douence and Fradet: a mixture", name)
    raise UsageError(
        f"no machine is called {shorten(name, 40)}; there are {', '.join(MACHINES)}, "
        "and mixtures such as Va+As+S"
    )
