"""mypy's cache of the embedding and of libraries, kept in the user's cache folder.

Each run works on a private copy, so runs never share a file that they write. The modules that are
judged never enter it, so nothing that was learnt about one can answer for another. An
installation keeps one cache of each `kind`, so that a small need loads a small cache.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Final

from typed_zinc.certify.finding import PACKAGE

_KEPT: Final = 16
"""How many caches are kept, of all installations together."""


def _home() -> Path | None:
    named = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or ""
    base = Path(named if os.path.isabs(named) else os.path.expanduser("~/.cache"))
    return base / "typed-zinc" if base.is_absolute() else None


def _key(kind: str) -> str:
    """Tells installations apart. That an entry is still true, mypy makes sure by itself."""
    return hashlib.sha256(repr((sys.version, sys.prefix, PACKAGE, kind)).encode()).hexdigest()[:16]


def _copies(kind: str) -> list[Path]:
    """This installation's, the newest last."""
    with suppress(OSError):
        if home := _home():
            return sorted(home.glob(f"{_key(kind)}-*"))
    return []


def restore(private: Path, kind: str) -> bool:
    """Fill `private` from the kept cache, if there is one."""
    for kept in _copies(kind)[-1:]:
        try:
            shutil.copytree(kept, private)
        except OSError:
            shutil.rmtree(private, ignore_errors=True)
            return False
        with suppress(OSError):
            os.utime(kept)
        return True
    return False


def keep(private: Path, kind: str) -> None:
    """Put `private` in the place of the kept cache. A run needs none, so this cannot fail."""
    if (home := _home()) is None:
        return
    draft, older = home / f"draft-{os.urandom(4).hex()}", _copies(kind)
    with suppress(OSError):
        shutil.copytree(private, draft)
        draft.rename(home / f"{_key(kind)}-{time.time_ns()}")
        older += sorted(home.iterdir(), key=lambda path: -path.stat().st_mtime)[_KEPT + 1 :]
    for path in [draft, *older]:
        shutil.rmtree(path, ignore_errors=True)


def drop(kind: str) -> None:
    for path in _copies(kind):
        shutil.rmtree(path, ignore_errors=True)
