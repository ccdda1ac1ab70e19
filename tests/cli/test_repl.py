"""`repl`, over a pipe and in a terminal."""

import os
import select
import signal
import subprocess
import sys

import pytest

from tests.support import cli

COMMAND = [sys.executable, "-m", "typed_zinc"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


def test_a_pipe_gets_replies_and_no_prompts():
    entries = (
        b"\xef\xbb\xbflet add x y =\r\n  x + y\r\n\xff\nadd 1 true\n(1 +\n\nadd 40\n:quit\n1\n"
    )
    code, out, err = cli("repl", stdin=entries)
    assert (code, out) == (0, "val add : int -> int -> int = <fun>\n- : int -> int = <fun>\n")
    assert err.count("<repl>:1:") == 3


def test_an_entry_cut_short_by_the_end_of_input_is_reported():
    assert "syntax error" in cli("repl", stdin="let x =").err


def test_a_long_entry_is_read_to_its_end_and_no_further():
    entry = "let x = 0 in\n" + "let x = x + 1 in -- one more\n" * 1500 + "x\n"
    assert cli("repl", stdin=entry + "2\n").out == "- : int = 1500\n- : int = 2\n"


def read_until(descriptor, *words):
    """What is written up to the last of the words, which must come in this order."""
    seen, start = b"", 0
    for word in words:
        while (found := seen.find(word, start)) < 0:
            assert select.select([descriptor], [], [], 120)[0], seen
            data = os.read(descriptor, 65536)
            assert data, seen
            seen += data
        start = found + len(word)
    return seen


@posix
def test_an_interrupt_loses_nothing():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*COMMAND, "repl"], bufsize=0, **pipes) as repl:
        try:
            repl.stdin.write(b"let rec f x = f x; y = 42\nlet y = f 0 + 1\n")
            read_until(repl.stdout.fileno(), b"= 42\n")
            with pytest.raises(subprocess.TimeoutExpired):
                repl.wait(0.5)
            repl.send_signal(signal.SIGINT)
            read_until(repl.stdout.fileno(), b"interrupted")
            repl.stdin.write(b"y\n")
            read_until(repl.stdout.fileno(), b"- : int = 42\n")
        finally:
            repl.kill()


@pytest.fixture
def terminal(tmp_path):
    """Starts the command on a pseudo-terminal, and gives the other end."""
    started = []

    def start(*args, **variables):
        outer, inner = os.openpty()
        plain = {"TERM": "xterm", "NO_COLOR": "", "PROMPT_TOOLKIT_NO_CPR": "1"}
        env = {**os.environ, **plain, "XDG_STATE_HOME": str(tmp_path), **variables}
        streams = {"stdin": inner, "stdout": inner, "stderr": inner}
        started.append((subprocess.Popen([*COMMAND, *args], env=env, **streams), outer))
        os.close(inner)
        return outer

    yield start
    for child, outer in started:
        child.kill()
        child.wait()
        os.close(outer)


@posix
def test_a_terminal_has_entries_of_many_lines_and_a_history_that_lasts(terminal):
    def converse(*exchanges):
        screen = terminal("repl")
        read_until(screen, b"#")
        for keys, reply in exchanges:
            os.write(screen, keys)
            read_until(screen, reply, b"#")

    converse((b"(40 +\r2)\r", b"- : int = 42"), (b"junk\x03", b"interrupted"))
    converse((b"\x1240 +\r\r", b"- : int = 42"))


@posix
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_is_refused(terminal, no_color, coloured):
    screen = terminal("trace", "-e", "1", NO_COLOR=no_color)
    assert (b"\x1b[" in read_until(screen, b"Return-halt")) is coloured
