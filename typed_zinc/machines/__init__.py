r"""The machines, behind one interface.

>>> from typed_zinc.program import Program
>>> run = machine("krivine").load(Program.parse(r"(\x. x + 1) 41"))
>>> run.finish(fuel=100)
'42'
"""

from typed_zinc.machines.driver import certificate_for, code_for, machine_for, result_of
from typed_zinc.machines.table import MACHINES, Machine, machine

__all__ = [
    "MACHINES",
    "Machine",
    "certificate_for",
    "code_for",
    "machine",
    "machine_for",
    "result_of",
]
