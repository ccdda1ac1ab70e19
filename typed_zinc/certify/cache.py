"""mypy's cache of the embedding, kept in the user's cache folder.

Each run works on a private copy, so runs never share a file that they write, and nothing that one
run learnt about a certificate can answer for another.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Final

PACKAGE: Final = Path(__file__).resolve().parents[1]
_KEPT: Final = 6


def _home() -> Path | None:
    named = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or ""
    base = Path(named if os.path.isabs(named) else os.path.expanduser("~/.cache"))
    return base / "typed-zinc" if base.is_absolute() else None


def _key(imports: Iterable[str]) -> str:
    """Changes when the cache would be of no use. mypy makes sure of the rest by itself."""
    spec = find_spec("mypy")
    files = [*PACKAGE.glob("embedding/*.py"), *PACKAGE.glob("core/**/*.py")]
    files += [Path(spec.origin)] if spec and spec.origin else []
    stamps = sorted((str(file), file.stat().st_mtime_ns) for file in files)
    return hashlib.sha256(repr((sys.version, stamps, sorted(imports))).encode()).hexdigest()[:16]


@contextmanager
def warm_cache(private: Path, imports: Iterable[str], *, keep: bool) -> Iterator[None]:
    """Fill `private` from the kept cache, or else `keep` what the block leaves in it."""
    home = _home()
    kept = home and home / _key(imports)
    if kept and kept.is_dir():
        try:
            shutil.copytree(kept, private)
        except OSError:
            shutil.rmtree(private, ignore_errors=True)
    yield
    if keep and home and kept and not kept.exists():
        draft = home / f"draft-{os.getpid()}"
        with suppress(OSError):  # A run needs no cache.
            shutil.copytree(private, draft)
            draft.rename(kept)
            for old in sorted(home.iterdir(), key=lambda path: -path.stat().st_mtime)[_KEPT:]:
                shutil.rmtree(old)
        shutil.rmtree(draft, ignore_errors=True)
