"""Python's names for variables. Each ends in a number, unlike keywords and the runtime's names."""

from __future__ import annotations

import re
from collections.abc import Iterable

from typed_zinc.engine.middle.ir import Var
from typed_zinc.engine.middle.scopes import Group, Scopes


class Names:
    """A local's name is used again once its scope has ended, which keeps frames small."""

    def __init__(self, scopes: Scopes) -> None:
        self._shared = scopes.shared
        self._names = {scopes.main.var: "main"}
        self._count = 0
        self._spare: list[str] = []

    def __call__(self, *variables: Var) -> str:
        """The names, with commas between."""
        return ", ".join([self._names.get(var) or self._new(var) for var in variables])

    def factory(self, group: Group) -> str:
        """The call that makes a group's closures, which is also the head of its definition."""
        return f"make_{self(group.functions[0].var)}({self(*group.free)})"

    def release(self, variables: Iterable[Var]) -> None:
        for var in variables:
            if var in self._names and self._is_local(var):
                self._spare.append(self._names.pop(var))

    def leave_function(self) -> None:
        self._spare.clear()

    def _is_local(self, var: Var) -> bool:
        return not (var.hint or var.function or var in self._shared)

    def _new(self, var: Var) -> str:
        if self._spare and self._is_local(var):
            name = self._spare.pop()
        else:
            self._count += 1
            stem = re.sub(r"^[^A-Za-z]+|[^A-Za-z0-9_]", "", var.hint)[:40] if var.hint else ""
            name = (
                f"{stem}_{self._count}" if stem else f"{'f' if var.function else 'v'}{self._count}"
            )
        self._names[var] = name
        return name
