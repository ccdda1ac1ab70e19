"""`deep` lifts the recursion limit for one call, and no longer."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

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


def test_room_is_given_back_by_each_block_that_took_it():
    with headroom(20_000):
        with headroom(40_000), headroom(10):
            assert descend(30_000, int) == 0
        assert descend(10_000, int) == 0
        with pytest.raises(RecursionError):
            descend(30_000, int)
    with pytest.raises(RecursionError):
        descend(10_000, int)


def test_threads_may_leave_in_any_order():
    limit, inside, left = sys.getrecursionlimit(), Event(), Event()

    def outlast():
        inside.set()
        left.wait(60)
        return descend(50_000, int)

    with ThreadPoolExecutor() as pool:
        with headroom(100_000):
            other = pool.submit(deep(outlast))
            inside.wait(60)
        left.set()
        assert other.result() == 0
    assert sys.getrecursionlimit() == limit


RUNAWAY = """
import threading
from typed_zinc.core.recursion import deep

class Endless:
    def __repr__(self):
        return repr(self)

def runaway():
    try:
        repr(Endless())
    except RecursionError:
        print("stopped")

other = threading.Thread(target=runaway)
deep(lambda: (other.start(), other.join()))()
"""


def test_a_runaway_recursion_through_c_in_another_thread_is_still_stopped():
    assert subprocess.check_output([sys.executable, "-c", RUNAWAY], text=True) == "stopped\n"
