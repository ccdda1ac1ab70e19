"""Asking a real type checker about certificates, and refusing to take silence for a yes.

The checker runs once, in a folder of its own with a configuration of its own. Beside the
certificates lies a control module with one known error. Unless the checker reports that error and
no other there, it has not seen the embedding's types, and nothing passes.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path
from typing import Final, NamedTuple

from typed_zinc.certify.cache import PACKAGE, warm_cache
from typed_zinc.certify.certificate import Certificate, Verdict
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.core.source import shorten

_CONTROL: Final = """\
from typed_zinc import Code, Cons, Nil, access, add
def right(k: Code[Cons[int, Nil], Cons[int, Nil], int]) -> Code[Cons[int, Nil], Nil, int]:
    return access(0, k)
def wrong(k: Code[Nil, Cons[int, Nil], int]) -> Code[Nil, Nil, int]:
    return add(k)
"""
_CONTROL_LINE: Final = 5

_CHECKOUT_STUBS: Final = [str(path) for path in PACKAGE.parent.glob("stubs") if path.is_dir()]


class _Checker(NamedTuple):
    configure: Callable[[Path], list[str]]
    """Writes the configuration into the folder, and returns the arguments."""
    error: str
    """Matches one error, with groups for the module's name, the line and the message."""


def _mypy(folder: Path) -> list[str]:
    (folder / "mypy.ini").write_text(
        f"[mypy]\nstrict = True\nfollow_imports = silent\nmypy_path = {''.join(_CHECKOUT_STUBS)}\n",
        encoding="utf-8",
    )
    return ["--config-file=mypy.ini", "--cache-dir=cache", "--no-color-output", "modules"]


def _pyright(folder: Path) -> list[str]:
    settings = {"include": ["modules"], "extraPaths": _search_path()}
    (folder / "pyrightconfig.json").write_text(json.dumps(settings), encoding="utf-8")
    return ["--pythonpath", sys.executable, "--project", "pyrightconfig.json"]


def _pyrefly(folder: Path) -> list[str]:
    settings = f"python-interpreter-path = {json.dumps(sys.executable)}\n"
    settings += f"search-path = {json.dumps(_search_path())}\nuse-ignore-files = false\n"
    settings += "project-includes = ['modules']\ndisable-project-excludes-heuristics = true\n"
    (folder / "pyrefly.toml").write_text(settings, encoding="utf-8")
    return ["check", "--config=pyrefly.toml", "--output-format=min-text", "--color=never"]


def _ty(folder: Path) -> list[str]:
    settings = f"[environment]\nextra-paths = {json.dumps(_search_path())}\n"
    (folder / "ty.toml").write_text(settings, encoding="utf-8")
    plain = ["--output-format=concise", "--color=never", "--no-respect-ignore-files"]
    return ["check", "--config-file=ty.toml", f"--python={sys.executable}", *plain, "modules"]


_CHECKERS: Final = {
    "mypy": _Checker(_mypy, r"(\w+)\.py:(\d+): error: (.*)"),
    "pyright": _Checker(_pyright, r"(\w+)\.py:(\d+):\d+ - error: (.*)"),
    "pyrefly": _Checker(_pyrefly, r"(?m)^ERROR .*?(\w+)\.py:(\d+):[\d:-]+ (.*)"),
    "ty": _Checker(_ty, r"(\w+)\.py:(\d+):\d+: error(.*)"),
}
CHECKERS: Final = tuple(_CHECKERS)


def _search_path() -> list[str]:
    """Where a package that runs from its checkout lies."""
    return [str(PACKAGE.parent), *_CHECKOUT_STUBS] if _CHECKOUT_STUBS else []


def _environment() -> dict[str, str]:
    """The user's environment, less what would configure a checker or depend on their folder."""
    settings = ("MYPY", "PYREFLY", "TY_", "FORCE_COLOR")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(settings)}
    inherited = [
        path for path in kept.get("PYTHONPATH", "").split(os.pathsep) if os.path.isabs(path)
    ]
    kept["PYTHONPATH"] = os.pathsep.join([*_search_path()[:1], *inherited])
    return {**kept, "PYTHONIOENCODING": "utf-8", "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}


def _command(checker: str) -> list[str]:
    if checker not in _CHECKERS:
        raise UsageError(f"the checker must be one of {', '.join(CHECKERS)}, found {checker}")
    if find_spec(checker):
        return [sys.executable, "-P", "-m", checker]
    if program := shutil.which(checker):
        return [os.path.abspath(program)]
    raise UsageError(f"{checker} is not installed; `pip install {checker}` installs it")


def errors_in(modules: Sequence[str], checker: str = "mypy") -> list[dict[int, str]]:
    """For the text of each module, the checker's first error on each line."""
    command = _command(checker)
    with tempfile.TemporaryDirectory(prefix="typed-zinc-") as temporary:
        folder, stem = Path(temporary), f"m{os.urandom(4).hex()}_"
        (folder / "modules").mkdir()
        for i, text in enumerate([*modules, _CONTROL]):
            (folder / "modules" / f"{stem}{i}.py").write_text(text, encoding="utf-8")
        command += _CHECKERS[checker].configure(folder)
        imports = {m for text in modules for m in re.findall(r"(?m)^from (typed_zinc[\w.]*)", text)}
        small = sum(map(len, modules)) < 500_000  # What is kept gets copied in every later run.
        cache = warm_cache(folder / "cache", imports, keep=small)
        with cache if checker == "mypy" else nullcontext():
            done = subprocess.run(
                command,
                cwd=folder,
                env=_environment(),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                check=False,
            )
            found: dict[str, dict[int, str]] = defaultdict(dict)
            for module, line, message in re.findall(_CHECKERS[checker].error, done.stdout):
                found[module].setdefault(int(line), message.strip())
            *errors, control = [found.pop(f"{stem}{i}", {}) for i in range(len(modules) + 1)]
            counted = checker != "mypy" or f"(checked {len(modules) + 1} source" in done.stdout
            if done.returncode != 1 or list(control) != [_CONTROL_LINE] or found or not counted:
                said = (done.stderr.strip() or done.stdout.strip() or "nothing").splitlines()
                raise UsageError(
                    f"{checker} did not check the code (exit status {done.returncode}), so nothing "
                    f"is verified. It said:\n  {shorten(said[-1], 300)}"
                )
    return errors


def verify(certificates: Iterable[Certificate], checker: str = "mypy") -> list[Verdict]:
    """A verdict on each certificate, from one run of the checker. Raises `UsageError` if the
    checker is missing, crashes or does not check."""
    certificates = list(certificates)
    found = errors_in([certificate.text for certificate in certificates], checker)
    return [_verdict(c, checker, errors) for c, errors in zip(certificates, found, strict=True)]


def _verdict(certificate: Certificate, checker: str, found: Mapping[int, str]) -> Verdict:
    errors = []
    for number, message in sorted(found.items(), reverse=True):
        line = certificate.lines.get(number)
        complaint = line.complaint if line else "the checker refuses a declaration of the module"
        error = IllTypedError(complaint, line.span if line else None).within(certificate.name)
        error.notes = (f"{checker}, line {number} of the module: {shorten(message, 400)}",)
        errors.append(error)
    errors.sort(key=lambda error: error.span.start if error.span else 0)
    return Verdict(certificate.name, checker, len(certificate.lines), tuple(errors))
