"""Importing a user's module for the length of a run, and leaving Python as it was."""

from __future__ import annotations

import linecache
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from traceback import walk_tb
from types import CodeType, ModuleType

from typed_zinc import Code, Nil
from typed_zinc.certify import finding
from typed_zinc.core.errors import IllTypedError, StuckError, UncaughtError, ZincError
from typed_zinc.core.source import Source, Span, shorten


class _Loader(SourceFileLoader):
    """Reads the source every time. Stale bytecode is not what `verify` judged."""

    def get_code(self, fullname: str) -> CodeType:
        source = finding.read(self.path)
        linecache.cache.pop(self.path, None)
        finding.parse(source)
        return compile(source.text, self.path, "exec", dont_inherit=True)


class _Finder:
    def __init__(self) -> None:
        self.path = list(sys.path)
        self.own: set[str] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in finding.RESERVED:
            return PathFinder.find_spec(name, path or self.path)
        spec = PathFinder.find_spec(name, path)
        if spec is None or (spec.origin and finding.is_installed(spec.origin)):
            return spec
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        if isinstance(spec.loader, _Loader) or spec.origin is None:
            self.own.add(name)
        return spec


@contextmanager
def imported(path: str, arguments: Sequence[str] = ()) -> Iterator[Code[Nil, Nil, object]]:
    """The `code` of the module in this file. Run it inside the block, where the module's imports
    still work and what its Python raises becomes a `ZincError` at the module's own line."""
    with defined(path, arguments) as code:
        yield require_code(code, path)


@contextmanager
def defined(path: str, arguments: Sequence[str] = ()) -> Iterator[object]:
    """`imported`, whatever `code` is."""
    finding.read(path)
    home = finding.home_of(path)
    with _visiting(home, [path, *arguments]) as finder:
        try:
            module = _execute(path, home.name or "__zinc__", finder)
        except (Exception, SystemExit) as error:
            raise diagnosis(error, path, running=False) from None
        if "code" not in vars(module):
            raise IllTypedError("the module must define `code`, and does not").within(path)
        try:
            yield module.code
        except (BrokenPipeError, MemoryError):
            raise
        except Exception as error:
            raise diagnosis(error, path, running=True) from None


def require_code(code: object, path: str) -> Code[Nil, Nil, object]:
    if isinstance(code, Code):
        return code
    kind = type(code).__name__
    found = "a block that no Return has closed" if kind == "Block" else f"a value of type {kind}"
    raise IllTypedError(f"`code` must be ZINC code, found {found}").within(path)


@contextmanager
def _visiting(home: finding.Home, argv: list[str]) -> Iterator[_Finder]:
    PathFinder.invalidate_caches()
    finder, before = _Finder(), (sys.argv, sys.path)
    tops = {name.partition(".")[0] for name in sys.modules} - finding.RESERVED - {"__main__"}
    beside = {top for top in tops if (spec := finding.find(top, home.folders)) and spec.origin}
    names = [name for name in sys.modules if name.partition(".")[0] in beside]
    hidden = {name: sys.modules.pop(name) for name in names}
    sys.argv, sys.path = argv, [*home.folders, *sys.path]
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    try:
        yield finder
    finally:
        sys.meta_path.remove(finder)
        sys.argv, sys.path = before
        for name in finder.own:
            sys.modules.pop(name, None)
        sys.modules.update(hidden)


def _execute(path: str, name: str, finder: _Finder) -> ModuleType:
    if package := name.rpartition(".")[0]:
        import_module(package)
        if name in sys.modules:
            return sys.modules[name]
    loader = _Loader(name, path)
    spec = spec_from_file_location(name, os.path.abspath(path), loader=loader)
    assert spec is not None
    finder.own.add(name)
    module = sys.modules[name] = module_from_spec(spec)
    loader.exec_module(module)
    return module


def diagnosis(error: BaseException, path: str, *, running: bool) -> BaseException:
    """What Python raised while it imported or ran the module, as an error at the user's line."""
    if isinstance(error, BrokenPipeError):
        return error
    frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    files = {path, *filter(_is_users, {file for file, _ in frames})}
    own = [(file, line) for file, line in frames if file in files]
    span = _span(*own[-1]) if own else None
    if isinstance(error, ZincError):
        return error.at(span).within(path)
    said = shorten(f"{type(error).__name__}: {error}".removesuffix(": "), 1000)
    if running and not own and isinstance(error, AttributeError | TypeError):
        stuck = StuckError("the machine is stuck; --checked or --verify says where, and why")
        stuck.notes = (f"Python raised {said}",)
        return stuck.within(path)
    failure = UncaughtError(said, span).within(path)
    failure.notes = () if running else ("Python raised it while it imported the module.",)
    return failure


def _is_users(file: str) -> bool:
    ours = Path(os.path.realpath(file)).is_relative_to(finding.PACKAGE)
    return os.path.isfile(file) and not ours and not finding.is_installed(file)


def _span(file: str, line: int) -> Span:
    return finding.span_at(Source(file, "".join(linecache.getlines(file))), line)
