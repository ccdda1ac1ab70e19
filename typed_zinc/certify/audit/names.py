"""The names that are escapes wherever they are used, under whatever name they were imported."""

from __future__ import annotations

from typing import Final

_REASONS: Final = {
    "{} is an escape from the type system: mypy checks nothing of such a value": "typing.Any",
    "{} is an escape from the type system: mypy believes it, and checks nothing": (
        "typing.cast typing.dataclass_transform"
    ),
    "{} is an escape from the type system: mypy does not hold the body to each signature": (
        "typing.overload"
    ),
    "{} silences the checker": "typing.no_type_check typing.no_type_check_decorator",
    "{} runs code that mypy does not read": (
        "builtins.exec builtins.eval builtins.__import__ importlib. runpy. pkgutil. zipimport. "
        "code. pdb. timeit. doctest. cProfile. profile. pickle. marshal. shelve."
    ),
    "{} reaches variables and attributes where mypy does not follow": (
        "builtins.globals builtins.locals builtins.vars builtins.getattr builtins.setattr "
        "builtins.delattr operator.attrgetter operator.methodcaller _operator.attrgetter "
        "_operator.methodcaller functools.update_wrapper inspect. gc. ctypes. _ctypes. "
        "unittest.mock. sys.modules sys._getframe sys.settrace sys.setprofile types.FunctionType "
        "types.MethodType types.new_class types.CellType"
    ),
    "{} can change which modules are imported; name their folder in PYTHONPATH": (
        "sys.path sys.meta_path sys.path_hooks sys.path_importer_cache site."
    ),
}
"""A name that ends in a dot stands for a whole module."""

_BANNED: Final = {name: reason for reason, names in _REASONS.items() for name in names.split()}
_MODULES: Final = tuple([name for name in _BANNED if name.endswith(".")])
_HARMLESS: Final = ("importlib.resources", "importlib.metadata", "inspect.cleandoc")

REACHING_OUT: Final = ("builtins.globals", "builtins.exec", "sys.modules")
"""With these, the body of a primitive could replace code."""

REFLECTION: Final = frozenset(
    "__dict__ __setattr__ __delattr__ __getattribute__ __new__ __globals__ __code__ __closure__ "  # noqa: SIM905
    "__defaults__ __kwdefaults__ __wrapped__ __func__ __self__ __annotations__ __bases__ "
    "__subclasses__ __setstate__ __builtins__ __set__ __get__ f_globals f_locals".split()
)
"""Attributes through which an object can be made or changed behind its type."""

UNSEEN: Final = frozenset(
    "__new__ __getattribute__ __setattr__ __class__ __class_getitem__ __instancecheck__ "  # noqa: SIM905
    "__subclasscheck__ __subclasshook__ __mro_entries__ __name__ __path__ __package__ __spec__ "
    "__builtins__ __copy__ __deepcopy__ __replace__ __reduce__ __reduce_ex__".split()
)
"""Names whose definition changes what Python does, and not what mypy believes."""

MYPY_ONLY: Final = ("TYPE_CHECKING", "MYPY", "PY2", "PY3")
"""mypy decides a condition by these names alone."""


def banned(fullname: str) -> str | None:
    """Why the name may not be used."""
    name = fullname.replace("typing_extensions.", "typing.")
    module = next((m for m in _MODULES if name.startswith(m)), "")
    reason = None if name.startswith(_HARMLESS) else _BANNED.get(name) or _BANNED.get(module)
    return reason and reason.format(name.removeprefix("builtins.").removeprefix("typing."))
