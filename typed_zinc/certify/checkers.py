"""Asking a real type checker about modules, and refusing to take silence for a yes.

The checker runs in a folder of its own with a configuration of its own. Beside the modules lies a
control module with one known error. Unless the checker reports that error and no other there, it
has not seen the embedding's types, and nothing passes.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Final, NamedTuple, TypeAlias, TypeVar

from typed_zinc.certify import cache
from typed_zinc.certify.finding import PACKAGE, STANDARD, find
from typed_zinc.certify.splitting import split
from typed_zinc.core.errors import UsageError
from typed_zinc.core.source import shorten
from typed_zinc.system.children import Finished, Nursery, cores, nursery

_CONTROL: Final = """\
from typed_zinc import Code, Cons, Nil, access, add
def right(k: Code[Cons[int, Nil], Cons[int, Nil], int]) -> Code[Cons[int, Nil], Nil, int]:
    return access(0, k)
def wrong(k: Code[Nil, Cons[int, Nil], int]) -> Code[Nil, Nil, int]:
    return add(k)
"""
_CONTROL_LINE: Final = 5
_CONTROL_FILE: Final = "__control__.py"

_CHECKOUT_STUBS: Final = [
    str(path.parents[1]) for path in PACKAGE.parent.glob("stubs/typed_zinc_access/__init__.pyi")
]
_NOT_IN_ANY_RULE: Final = ("beartype", "beartype.*", "click", "click.*", "rich", "rich.*")
"""The embedding uses these in its bodies alone. They would take most of mypy's time to load."""
_BEYOND_THE_EMBEDDING: Final = re.compile(
    r"(?:from|import) (?:beartype|click|rich|typed_zinc\.(?!forward|fragments|embedding|core))"
)
_SHOWN_LINES: Final = 60
_WORTH_A_PROCESS: Final = 40_000
"""The characters that mypy checks in about the time that it takes to start."""
_MOST_FOR_A_PROCESS: Final = 4_000_000

Progress: TypeAlias = Callable[[str], None]
"""Is told of each file that has been checked."""

Item = TypeVar("Item")

_EARLY: Final[ContextVar[Nursery | None]] = ContextVar("early", default=None)


class Job(NamedTuple):
    """The work of one process."""

    files: Mapping[str, str]
    """Texts, by their paths from the root of imports."""
    roots: Mapping[str, Mapping[str, Sequence[str]]] = {}
    """For each module to audit: the modules that it brings, with the imports of each."""
    silenced: Mapping[str, Sequence[int]] = {}
    """For each module, the lines from which a silencing comment was taken."""
    extensions: Mapping[str, Sequence[int]] = {}
    """For each module, the lines that add a known folder to `sys.path`."""

    @property
    def kind(self) -> str:
        """`lean` if it imports no more of this package than the embedding, nor beartype."""
        return "full" if any(map(_BEYOND_THE_EMBEDDING.search, self.files.values())) else "lean"


class Answer(NamedTuple):
    errors: Mapping[str, dict[int, str]]
    """For each file, the first error on each line."""
    audits: Sequence[str]


class _Checker(NamedTuple):
    configure: Callable[[Path, Job], list[str]]
    """Writes the configuration into the folder, and returns the arguments."""
    error: str
    """Matches one error, with groups for the file, the line and the message."""


def module_of(file: str) -> str:
    return file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _mypy(folder: Path, job: Job) -> list[str]:
    files = {module_of(file): os.path.join("modules", file) for file in [*job.files, _CONTROL_FILE]}
    skip = _NOT_IN_ANY_RULE if job.kind == "lean" else ()
    request = {"stubs": _CHECKOUT_STUBS, "package": str(PACKAGE), "skip": skip}
    text = json.dumps({**request, **job._replace(files=files)._asdict()})
    (folder / "request.json").write_text(text, encoding="utf-8")
    return []


def _pyright(folder: Path, _job: Job) -> list[str]:
    settings = {"include": ["modules"], "extraPaths": _search_path(folder)}
    (folder / "pyrightconfig.json").write_text(json.dumps(settings), encoding="utf-8")
    return ["--pythonpath", sys.executable, "--project", "pyrightconfig.json"]


def _pyrefly(folder: Path, _job: Job) -> list[str]:
    settings = f"python-interpreter-path = {json.dumps(sys.executable)}\n"
    settings += f"search-path = {json.dumps(_search_path(folder))}\nuse-ignore-files = false\n"
    settings += "project-includes = ['modules']\ndisable-project-excludes-heuristics = true\n"
    (folder / "pyrefly.toml").write_text(settings, encoding="utf-8")
    return ["check", "--config=pyrefly.toml", "--output-format=min-text", "--color=never"]


def _ty(folder: Path, _job: Job) -> list[str]:
    settings = f"[environment]\nextra-paths = {json.dumps(_search_path(folder))}\n"
    (folder / "ty.toml").write_text(settings, encoding="utf-8")
    plain = ["--output-format=concise", "--color=never", "--no-respect-ignore-files"]
    return ["check", "--config-file=ty.toml", f"--python={sys.executable}", *plain, "modules"]


_FILE: Final = r"([^\n:]+?\.pyi?)"
_CHECKERS: Final = {
    "mypy": _Checker(_mypy, rf"(?m)^{_FILE}:(\d+)[:\d]*: error: (.*)"),
    "pyright": _Checker(_pyright, rf"{_FILE}:(\d+):\d+ - error: (.*)"),
    "pyrefly": _Checker(_pyrefly, rf"(?m)^ERROR {_FILE}:(\d+):[\d:-]+ (.*)"),
    "ty": _Checker(_ty, rf"{_FILE}:(\d+):\d+: error(.*)"),
}
CHECKERS: Final = tuple(_CHECKERS)


def _python_path() -> list[str]:
    """`sys.path`, for a process in another folder. The standard library comes first, and the
    user's own folder is left out, unless typed_zinc or mypy lives there."""
    paths = [os.path.abspath(path) for path in sys.path if isinstance(path, str)]
    own = {os.getcwd(), os.path.dirname(os.path.abspath(sys.argv[0] if sys.argv else ""))}
    paths = [p for p in paths if p not in own or os.path.isdir(os.path.join(p, "mypy/typeshed"))]
    if (found := find("typed_zinc", paths)) is None or Path(found.origin or "").parent != PACKAGE:
        paths.insert(0, str(PACKAGE.parent))
    return sorted(paths, key=lambda p: Path(p) not in (STANDARD, STANDARD / "lib-dynload"))


def _added_path() -> list[str]:
    """The part of it that a new Python would lack."""
    prefixes = (sys.prefix, sys.base_prefix)
    paths = [path for path in _python_path() if os.path.isdir(path)]
    return [path for path in paths if not any(map(Path(path).is_relative_to, prefixes))]


def _search_path(folder: Path) -> list[str]:
    return [str(folder / "modules"), *_CHECKOUT_STUBS, *_added_path()]


def _environment(checker: str) -> dict[str, str]:
    """The user's environment, less what would configure a checker or depend on their folder."""
    settings = ("MYPY", "PYREFLY", "TY_", "FORCE_COLOR")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(settings)}
    kept["PYTHONPATH"] = "" if checker == "mypy" else os.pathsep.join(_added_path())
    return {**kept, "PYTHONIOENCODING": "utf-8", "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}


def _command(checker: str) -> list[str]:
    if checker not in _CHECKERS:
        raise UsageError(f"the checker must be one of {', '.join(CHECKERS)}, found {checker}")
    if find(checker, path := _python_path()):
        worker = [str(Path(__file__).with_name("worker.py")), *path]
        return [sys.executable, "-P", *(worker if checker == "mypy" else ["-m", checker])]
    if checker != "mypy" and (program := shutil.which(checker)):
        return [os.path.abspath(program)]
    raise UsageError(f"{checker} is not installed; `pip install {checker}` installs it")


def shares(items: Sequence[Item], size: Callable[[Item], int], checker: str) -> list[list[Item]]:
    """The items in shares of like size, one for each core that is worth starting. The other
    checkers use all cores by themselves."""
    total = sum(map(size, items))
    count = max(min(cores(), total // _WORTH_A_PROCESS), -(-total // _MOST_FOR_A_PROCESS), 1)
    parts: list[list[Item]] = [[] for _ in range(count if checker == "mypy" else 1)]
    loads = [0] * len(parts)
    for item in sorted(items, key=size, reverse=True):
        lightest = loads.index(min(loads))
        parts[lightest].append(item)
        loads[lightest] += size(item)
    return [part for part in parts if part]


@contextmanager
def starting_early(count: int) -> Iterator[None]:
    """Let mypy load itself, in so many processes, while the block prepares its work."""
    with nursery() as children:
        for _ in range(min(count, cores())):
            children.idle.append(
                children.start(_command("mypy"), children.folder, _environment("mypy"))
            )
        token = _EARLY.set(children)
        try:
            yield
        finally:
            _EARLY.reset(token)


def ask(jobs: Sequence[Job], checker: str, progress: Progress | None = None) -> list[Answer]:
    """The checker's answer to each job. Raises `UsageError` if it is missing or does not check."""
    command, early = _command(checker), _EARLY.get()

    def heard(line: str) -> None:
        if progress and line.startswith("@read modules") and _CONTROL_FILE not in line:
            progress(_relative(line))

    def run(folder: Path, arguments: list[str]) -> Finished:
        child = None
        with suppress(IndexError):
            child = children.idle.pop() if checker == "mypy" else None
        child = child or children.start(command + arguments, folder, _environment(checker))
        return children.finish(child, json.dumps(str(folder)), heard)

    def work(job: Job) -> Answer:
        with tempfile.TemporaryDirectory(prefix="job-", dir=children.folder) as folder:
            return _work(Path(folder), job, checker, run)

    with (
        nullcontext(early) if early else nursery() as children,
        ThreadPoolExecutor(cores()) as pool,
    ):
        try:
            return list(pool.map(work, jobs))
        except BaseException:
            children.stop()
            raise


def _work(
    folder: Path, job: Job, checker: str, run: Callable[[Path, list[str]], Finished]
) -> Answer:
    for file, text in {**job.files, _CONTROL_FILE: _CONTROL}.items():
        (folder / "modules" / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / "modules" / file).write_text(text, encoding="utf-8")
    arguments, kind = _CHECKERS[checker].configure(folder, job), job.kind
    cached = checker == "mypy" and cache.restore(folder / "cache", kind)
    done = run(folder, arguments)
    if (answer := _answer(done, job, checker)) is None and cached:  # The cache may be damaged.
        shutil.rmtree(folder / "cache")
        done = run(folder, arguments)
        if (answer := _answer(done, job, checker)) is not None:
            cache.drop(kind)
    if answer is None:
        raise _failure(done, checker)
    if "\n@learnt\n" in done.output:
        cache.keep(folder / "cache", kind)
    return answer


def _relative(path: str) -> str:
    return re.sub(r"^(.*?/job-\w+/|@read )?modules/", "", path.replace("\\", "/").strip())


def _answer(done: Finished, job: Job, checker: str) -> Answer | None:
    found: dict[str, dict[int, str]] = defaultdict(dict)
    for file, line, message in re.findall(_CHECKERS[checker].error, done.output):
        found[_relative(file)].setdefault(int(line), message.strip())
    errors = {file: found.pop(file, {}) for file in job.files}
    control = list(found.pop(_CONTROL_FILE, {}))
    audits = re.findall(r"(?m)^@audit (.*)", done.output)
    ended = checker != "mypy" or (
        done.output.endswith("\n@done\n") and len(audits) == len(job.roots)
    )
    checked = done.status == 1 and control == [_CONTROL_LINE] and not found and ended
    return Answer(errors, audits) if checked else None


def _failure(done: Finished, checker: str) -> UsageError:
    lines = [shorten(x, 300) for x in done.output.splitlines() if x.strip() and x[0] != "@"]
    if (left := len(lines) - _SHOWN_LINES) > 1:
        lines[_SHOWN_LINES // 2 : -_SHOWN_LINES // 2] = [f"… {left:,} more lines …"]
    error = UsageError(
        f"{checker} did not check the code (exit status {done.status}), so nothing is verified. "
        f"It said{':' if lines else ' nothing.'}"
    )
    error.notes = tuple(lines)
    return error


def errors_in(
    modules: Sequence[str], checker: str = "mypy", progress: Progress | None = None
) -> list[dict[int, str]]:
    """For the text of each module, the checker's first error on each line."""
    share = min(max(sum(map(len, modules)) // cores(), _WORTH_A_PROCESS), _MOST_FOR_A_PROCESS)
    counts = [len(text) // share if checker == "mypy" else 1 for text in modules]
    pieces = [
        {f"__certificate{i}_{n}__.py": piece for n, piece in enumerate(split(text, count))}
        for i, (text, count) in enumerate(zip(modules, counts, strict=True))
    ]
    files = {file: text for piece in pieces for file, text in piece.items()}
    parts = shares(list(files), lambda file: len(files[file]), checker)
    jobs = [Job({file: files[file] for file in part}) for part in parts]
    answers = ask(jobs, checker, progress and (lambda file: progress(file.rsplit("_", 3)[0])))
    found = {file: errors for answer in answers for file, errors in answer.errors.items()}
    return [{line: e for file in piece for line, e in found[file].items()} for piece in pieces]
