"""A module and the user's own modules that it imports, copied for a checker to read.

The checker sees nothing else of the user's folder: no stub that stands in for a module, no
configuration, and no file that shadows a standard module.
"""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from importlib.machinery import ModuleSpec
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple, TypeAlias

from typed_zinc.certify import finding
from typed_zinc.certify.surface import Surface, doubt_about
from typed_zinc.core.errors import IllTypedError, LimitError, MalformedError
from typed_zinc.core.source import Source, printable, shorten

Finding: TypeAlias = tuple[str, int, int | None, int | None, str, str]
"""A module's name, a line, two offsets in its bytes, a message, and the checker's own words."""


class Module(NamedTuple):
    source: Source
    file: str
    """The path of the copy."""
    surface: Surface
    imports: list[str]

    def error(
        self,
        message: str,
        line: int,
        start: int | None = None,
        end: int | None = None,
        note: str = "",
    ) -> IllTypedError:
        whole = finding.span_at(self.source, line, 0)
        text = self.source.text[whole.start : whole.end].encode(errors="replace")
        start, end = [n and len(text[:n].decode(errors="ignore")) for n in (start, end)]
        error = IllTypedError(message, finding.span_at(self.source, line, start, end))
        error.notes = (shorten(note, 400),) if note else ()
        return error


class Snapshot:
    def __init__(self, source: Source | MalformedError, path: str | None = None) -> None:
        self.name = source.name if isinstance(source, Source) else path or ""
        self.modules: dict[str, Module] = {}
        self.meanings: dict[str, str | None] = {}
        """For each name that is imported, the file if it is the user's own."""
        self.unreadable: list[IllTypedError] = []
        self.warnings: list[str] = []
        home = finding.home_of(path) if path else finding.Home(None, (os.getcwd(),))
        self._home, self._added = home, list[str]()
        self._pending: list[tuple[str, Module, int]] = []
        self.root = home.name or f"__module{os.urandom(4).hex()}__"
        try:
            if isinstance(source, MalformedError):
                raise source
            self._gather(source, path and os.path.realpath(path))
        except (MalformedError, LimitError) as error:
            self.unreadable.append(IllTypedError(error.message, error.span))

    @classmethod
    def of_file(cls, path: str | os.PathLike[str]) -> Snapshot:
        name = os.fspath(path)
        try:
            return cls(finding.read(name), name)
        except MalformedError as error:
            return cls(error, name)

    @property
    def size(self) -> int:
        return sum([len(module.source.text) for module in self.modules.values()])

    def _gather(self, source: Source, origin: str | None) -> None:
        root = self._add(self.root, source, origin)
        self._pending += [(name, root, 1) for name in _with_packages(self.root)]
        for name, importer, line in self._pending:  # It grows meanwhile.
            if name not in self.meanings:
                self._follow(name, importer, line)
        for name, importer, line in self._pending if self._added else ():
            if "." not in name and name not in finding.RESERVED:
                self._require_one_meaning(name, importer, line)
        if "/" not in root.file and not any(self.root in m.imports for m in self.modules.values()):
            # Under a name of its own, it can share a run with its namesakes from other folders.
            del self.modules[self.root], self.meanings[self.root]
            self.root = f"__module{os.urandom(4).hex()}__"
            self.modules = {self.root: root._replace(file=f"{self.root}.py"), **self.modules}

    def _add(self, name: str, source: Source, origin: str | None) -> Module:
        package = Path(origin or "").stem == "__init__" and not name.startswith("__")
        file = name.replace(".", "/") + ("/__init__.py" if package else ".py")
        module = Module(source, file, Surface(source, origin), [])
        self.modules[name], self.meanings[name] = module, origin
        self._added += module.surface.folders
        within = name if package else name.rpartition(".")[0]
        for imported, line in _imports(module.surface.nodes, within):
            module.imports.append(imported)
            self._pending.append((imported, module, line))
        return module

    def _follow(self, name: str, importer: Module, line: int) -> None:
        self.meanings[name] = None
        if name.partition(".")[0] in finding.RESERVED:
            beside = None if "." in name else finding.find(name, self._home.folders)
            if beside and beside.origin and name != "typed_zinc":
                self.warnings.append(
                    f"{printable(_shown(beside.origin))}: warning: `python` would import this "
                    f"file for the library's {name}, though typed-zinc does not; rename it"
                )
            return
        spec = finding.find(name, [*self._home.folders, *self._added, *sys.path])
        if spec is None or spec.origin is None or not _is_own(name, spec):
            return
        if spec.origin.endswith(".py"):
            self._add(name, finding.read(_shown(spec.origin)), os.path.realpath(spec.origin))
        elif not spec.origin.endswith((".so", ".pyd")):  # An extension is a library with no types.
            message = f"the source of {name} is required, found {_shown(spec.origin)}"
            self.unreadable.append(importer.error(message, line))

    def _require_one_meaning(self, name: str, importer: Module, line: int) -> None:
        paths = [[*self._home.folders, *sys.path], *[[folder] for folder in self._added]]
        specs = [finding.find(name, path) for path in paths]
        files = {os.path.realpath(spec.origin) for spec in specs if spec and spec.origin}
        missed = name not in self.modules and not all(map(finding.is_installed, files))
        if len(files) > 1 or missed:
            places = " or ".join(sorted(map(_shown, files)))
            message = f"whether {name} is {places} depends on when sys.path changes"
            self.unreadable.append(importer.error(message, line))

    def errors(
        self, findings: Sequence[Finding], trusted: Mapping[str, Sequence[int]], checker: str
    ) -> list[IllTypedError]:
        """What the audit found, and what the text shows outside the lines that are trusted."""
        found: dict[tuple[str, int], IllTypedError] = {}
        for name, line, start, end, message, note in findings:
            found.setdefault(
                (name, line), self.modules[name].error(message, line, start, end, note)
            )
        errors = [(name, error) for (name, _), error in found.items()]
        for name, module in self.modules.items():
            lines = set(trusted[name])
            for escape in () if 0 in lines else module.surface.escapes(checker):
                if escape.line not in lines or escape.reaches_far:
                    errors.append((name, module.error(escape.message, escape.line, escape.start)))
        root = self.modules[self.root]
        if not errors and (doubt := doubt_about("code", root.surface.tree)):
            message = "`code` must be defined whenever the module is imported, and may not be"
            errors.append((self.root, root.error(message, doubt)))
        order = {name: i for i, name in enumerate(self.modules)}
        errors.sort(key=lambda pair: (order[pair[0]], pair[1].span.start if pair[1].span else 0))
        return [error for _, error in errors]


def _imports(nodes: Sequence[ast.AST], package: str) -> Iterator[tuple[str, int]]:
    """The name and line of all that may be a module, wherever the statement stands."""
    for node in nodes:
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= package.count(".") + bool(package):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names = [base, *[f"{base}.{alias.name}" for alias in node.names if alias.name != "*"]]
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__" and package:
            listed = [c.value for c in ast.walk(node.value) if isinstance(c, ast.Constant)]
            names = [f"{package}.{name}" for name in listed if isinstance(name, str)]
        else:
            continue
        yield from [(each, node.lineno) for name in names for each in _with_packages(name)]


def _with_packages(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:n]) for n in range(1, len(parts) + 1)]


def _is_own(name: str, spec: ModuleSpec) -> bool:
    """An installed package is a library, unless it uses typed_zinc and so could make code."""
    file = Path(spec.origin or "")
    if not finding.is_installed(str(file)):
        return True
    levels = name.count(".") + (file.stem == "__init__")
    return finding.uses_typed_zinc(file.parents[levels - 1] if levels else file)


def _shown(path: str) -> str:
    """The path from the current folder, if it lies there."""
    absolute = Path(os.path.abspath(path))
    return str(absolute.relative_to(Path.cwd()) if absolute.is_relative_to(Path.cwd()) else path)
