"""The types of literals. To Python `True` is an `int` and `1` a `float`; to ZINC neither is."""

from typing import Final, Protocol, TypeAlias

MYPY: Final = False  # mypy takes this name to be true. The other checkers get the plain types.

if MYPY:

    class ExactInt(Protocol):
        """A writable `__class__` is invariant, so no subclass of `int` fits."""

        __class__: type[int]

    class ExactFloat(Protocol):
        __class__: type[float]

else:
    ExactInt: TypeAlias = int
    ExactFloat: TypeAlias = float
