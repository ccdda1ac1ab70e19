"""A run that cannot end well ends cleanly."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest

from tests.support import cli
from typed_zinc.core import limits
from typed_zinc.core.world import World
from typed_zinc.engine.wasm import addresses
from typed_zinc.machines import result_of
from typed_zinc.program import Program


def run(source):
    return cli(
        "run", "--machine", "wasm", "--lang", "ml", "-e", f'print_string "so far";; {source}'
    )


def test_endless_recursion():
    done = run("let rec f x = try 1 + f x with _ -> 0;; f 0")
    assert done[:2] == (3, "so far")
    assert done.err.startswith("<text>:1:47: error: stack overflow")


def test_the_end_of_the_shadow_stack():
    with mock.patch.dict(addresses.SHARED, STACK=addresses.END - 2**17):
        done = run("let rec f l = let n = f (1 :: l) in n + List.length l;; f []")
    assert done[:2] == (3, "so far") and "stack overflow" in done.err


@pytest.mark.parametrize(
    "source",
    [
        "let rec f l = f (1 :: l);; try f [] with _ -> ()",
        'let rec f s = f (s ^ s);; f "a"',
        "Array.make (1 lsl 50) 0",
        "type t = N of t ref * int | L;; let r = ref L;; r := N (r, 1);; !r = !r",
    ],
)
def test_endless_allocation(source):
    with mock.patch.object(limits, "HEAP_BYTES", 2**24):
        done = run(source)
    assert done[:2] == (3, "so far")
    assert "out of memory: the live data is past the limit of 16 MiB" in done.err


def test_garbage_does_not_count():
    with mock.patch.object(limits, "HEAP_BYTES", 2**24):
        assert run("for i = 1 to 200 do ignore (Array.make 100_000 i) done") == (0, "so far", "")


@pytest.mark.parametrize("waiting", ["while true do () done", "ignore (read_line ())"])
def test_flushed_output_shows_at_once_and_ctrl_c_keeps_the_rest(waiting):
    source = f'print_endline "ready"; print_string "so far"; {waiting}'
    command = [sys.executable, "-m", "typed_zinc", "run", "--machine", "wasm", "--lang", "ml"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*command, "-e", source], **pipes) as process:
        assert process.stdout.readline() == b"ready\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert (process.stdout.read(), process.stderr.read()) == (b"so far", b"")


@pytest.mark.parametrize(
    "endless",
    ["while true do () done", "let rec f n = if n < 2 then n else f (n - 1) + f (n - 2);; f 99"],
)
def test_an_interrupted_run_leaves_no_thread(endless):
    sink = mock.Mock(**{"flush.side_effect": KeyboardInterrupt})
    before = set(threading.enumerate())
    with World(stdout=sink).entered(), pytest.raises(KeyboardInterrupt):
        result_of(Program.parse(f"print_newline ();; {endless}", "ml"), "wasm")
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
    assert threading.stack_size() == 0


def test_runs_in_several_threads_keep_apart():
    def work(n):
        world = World.capturing()
        with world.entered():
            result_of(Program.parse(f"for _ = 1 to 99 do print_float {n}. done", "ml"), "wasm")
        return world.printed()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, range(3))) == [b"%d." % n * 99 for n in range(3)]


def test_without_the_extra():
    with mock.patch.dict(sys.modules, wasmtime=None):
        done = cli("run", "--machine", "wasm", "-e", "1")
        assert cli("compile", "--machine", "wasm", "-e", "1").code == 0
    assert done.code == 2 and "pip install '.[wasm]'" in done.err
