"""`deep` lifts the recursion limit for one call, and no longer."""

import sys

import pytest

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.recursion import deep, headroom


def descend(n, bottom):
    return descend(n - 1, bottom) if n else bottom()


def refuse():
    raise MalformedError("no")


def test_the_limit_is_lifted_and_put_back():
    limit = sys.getrecursionlimit()
    with pytest.raises(RecursionError):
        descend(100_000, int)
    assert deep(descend)(100_000, int) == 0
    with pytest.raises(MalformedError) as caught:
        deep(descend)(100_000, refuse)
    assert len(caught.traceback) < 10
    assert sys.getrecursionlimit() == limit


def test_overlapping_users_may_leave_in_any_order():
    limit = sys.getrecursionlimit()
    first, second = headroom(limit + 20), headroom(limit + 10)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() == limit + 10
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == limit
