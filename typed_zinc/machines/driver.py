"""What `run` and `compile` do with a program and a machine's name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from typed_zinc.core.errors import UsageError
from typed_zinc.core.values import show_value
from typed_zinc.machines.table import ENGINES, Named, machine
from typed_zinc.program import Program
from typed_zinc.zinc.printer import show_code

if TYPE_CHECKING:
    from typed_zinc.certify import Certificate


def machine_for(
    program: Program, name: str | None = None, *, checked: bool = False, fuel: int | None = None
) -> str:
    """The machine that will run: where an engine cannot serve, the embedding does."""
    if name is None or name in ENGINES:
        return "zinc" if checked or fuel is not None or not program.typecheck else name or "fast"
    if machine(name).name != "zinc" and checked:
        raise UsageError(f"beartype guards the machine zinc only, and {name} was asked for")
    return name


def result_of(
    program: Program, name: Named | None = None, *, checked: bool = False, fuel: int | None = None
) -> str:
    """Run a program to its end, and return its value as text. Ill-typed code is always checked."""
    if not isinstance(name, str | None):
        if checked:
            raise UsageError("beartype guards only the machine that is named as zinc")
        return machine(name).load(program).finish(fuel)
    if (name := machine_for(program, name, checked=checked, fuel=fuel)) != "zinc":
        return machine(name).load(program).finish(fuel)
    from typed_zinc import run
    from typed_zinc.zinc.loader import embed

    checked = checked or (not program.typecheck and bool(program.typing.faults))
    return show_value(run(embed(program.code), checked, fuel=fuel))


def code_for(program: Program, name: str = "zinc") -> str:
    """The program as a machine compiles it. For ZINC that is the text of a `.zinc` file."""
    if name in ("zinc", "zinc-rules"):
        return show_code(program.code)
    if lines := machine(name).load(program).listing():
        return "\n".join(lines)
    raise UsageError(f"a machine with code is required, and {name} runs terms as they are")


def certificate_for(program: Program, name: str = "zinc") -> Certificate:
    """The program as a module over a machine's typed embedding."""
    if name == "static-krivine":
        from typed_zinc.machines.spine.certificate import certify as certify_static

        return certify_static(program)
    if name not in ("zinc", "zinc-rules"):
        raise UsageError(f"a typed embedding is required (zinc or static-krivine), found {name}")
    from typed_zinc.certify import certify

    return certify(program)
