"""Which file an import means, and what Python reads in it. Nothing here executes a module.

`verify` and `run` both ask here, so the modules that are judged are the modules that run.
"""

from __future__ import annotations

import ast
import os
import site
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source
from pathlib import Path
from typing import Final, NamedTuple

from typed_zinc.core.errors import LimitError, MalformedError, UsageError
from typed_zinc.core.source import Source, Span

PACKAGE: Final = Path(__file__).resolve().parents[1]

RESERVED: Final = sys.stdlib_module_names.union(
    ["typed_zinc", "typed_zinc_access", "beartype", "typing_extensions", "_typeshed"]
)
"""No file beside a module takes the place of these, so an emitted `typing.py` breaks nothing."""

STANDARD: Final = Path(os.__file__).parent
_LIBRARIES: Final = [
    Path(os.path.realpath(folder))
    for folder in (str(STANDARD), *site.getsitepackages(), site.getusersitepackages())
]


class Home(NamedTuple):
    """Where a module lives."""

    name: str | None
    """The name by which its neighbours import it, if they can."""
    folders: tuple[str, ...]
    """Where its imports are looked for before `sys.path`: beside it, and beside its package."""


def home_of(path: str) -> Home:
    file = Path(os.path.realpath(path))
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, parts = root.parent, [root.name, *parts]
    folders = tuple(dict.fromkeys([str(root), str(file.parent)]))
    spec = find(".".join(parts), folders) if parts and parts[0] not in RESERVED else None
    named = spec is not None and spec.origin == str(file) and all(map(str.isidentifier, parts))
    return Home(".".join(parts) if named else None, folders)


def find(name: str, folders: Sequence[str]) -> ModuleSpec | None:
    """What `import name` would load from these folders. Its packages are not imported."""
    spec = None
    for part in name.split("."):
        if (spec := PathFinder.find_spec(part, list(folders))) is None:
            return None
        folders = spec.submodule_search_locations = list(spec.submodule_search_locations or ())
    return spec


def is_installed(file: str) -> bool:
    return any(map(Path(os.path.realpath(file)).is_relative_to, _LIBRARIES))


@cache
def uses_typed_zinc(package: Path) -> bool:
    """Whether an installed package, or module, names typed_zinc anywhere."""
    files = package.rglob("*.py") if package.is_dir() else [package]
    return any(b"typed_zinc" in file.read_bytes() for file in files if file.is_file())


def read(path: str) -> Source:
    """A module's text, decoded as Python decodes it."""
    try:
        raw = Path(path).read_bytes()
        return Source(path, decode_source(raw), raw)
    except OSError as error:
        raise UsageError(f"cannot read the file: {error.strerror}").within(path) from None
    except (SyntaxError, UnicodeError, LookupError):
        message = "Python requires UTF-8 or a coding line, and cannot decode this file"
        raise MalformedError(message).within(path) from None


def parse(source: Source) -> ast.Module:
    """The module's tree, if Python can compile it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(source.text, source.name, "exec", dont_inherit=True)
            return ast.parse(source.text, source.name)
    except SyntaxError as error:
        version = "{}.{}".format(*sys.version_info)
        span = span_at(source, error.lineno or 1, (error.offset or 1) - 1)
        raise MalformedError(f"Python {version} cannot read this: {error.msg}", span) from None
    except ValueError as error:
        raise MalformedError(f"the file is binary or damaged: {error}").within(
            source.name
        ) from None
    except (RecursionError, MemoryError):
        message = "an expression is too long or too deep for Python; split it into statements"
        raise LimitError(message).within(source.name) from None


def span_at(source: Source, line: int, start: int | None = None, end: int | None = None) -> Span:
    """Part of a line, or by default its text. Offsets count from 0, and are kept inside it."""
    first = source.line_starts[min(max(line, 1), len(source.line_starts)) - 1]
    last = source.text.find("\n", first)
    text = source.text[first : last if last >= 0 else None]
    start = len(text) - len(text.lstrip()) if start is None else min(max(start, 0), len(text))
    end = len(text.rstrip()) if end is None else min(end, len(text))
    return Span(source, first + start, first + max(start, end))
