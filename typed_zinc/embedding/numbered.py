"""The path of a bare number. Nothing here proves its type: the overloads in `stubs/` state it."""

from functools import lru_cache
from operator import attrgetter

from typed_zinc.embedding.paths import Path, chain, top


@lru_cache(maxsize=1024, typed=True)
def path_of(index: int) -> Path[object, object]:
    if type(index) is not int or not 0 <= index < 2**62:
        raise ValueError(f"Access or Field requires an index from 0 up, found {index!r}")
    if index > 64:
        return chain(path_of(index // 2), path_of(index - index // 2))
    return Path(index, attrgetter(".".join(["tail"] * index))) if index else top()
