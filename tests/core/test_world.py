import gc
import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from typed_zinc.core import ops
from typed_zinc.core.values import PrimitiveError
from typed_zinc.core.world import World


def test_threads_keep_their_own_streams(capsys):
    barrier = Barrier(4)

    def echo(n):
        world = World.capturing(b"%d\n" % n * 3)
        with world.entered():
            for _ in range(3):
                barrier.wait(10)
                ops.print_string(ops.input_line(None))
            ops.prerr_string(b"done")
        return world.printed(), world.complained()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(echo, range(4))) == [(b"%d" % n * 3, b"done") for n in range(4)]
    assert capsys.readouterr() == ("", "")


def test_a_world_is_left_and_entered_again(capsys):
    world = World.capturing(b"a\nb\n")
    for line in (b"a", b"b"):
        with world.entered():
            ops.print_string(ops.input_line(None))
        ops.print_string(b"outside ")
        assert world.printed() == line
    assert capsys.readouterr().out == "outside outside "


def test_what_is_not_given_is_the_process_s_own(capsys):
    with World(stderr=(errors := io.BytesIO()), arguments=["é", "\udcff"]).entered():
        ops.print_string(b"out")
        ops.prerr_string(b"err")
        assert ops.program_arguments(None) == ["é".encode(), b"\xff"]
    assert (capsys.readouterr(), errors.getvalue()) == (("out", ""), b"err")
    assert ops.program_arguments(None) == []


def test_files_and_the_working_folder_belong_to_a_world(tmp_path):
    with World().entered():
        ops.folder_enter(bytes(tmp_path))
        number = ops.file_open(b"made", b"wc", 0o600)
        ops.file_write(number, b"kept")
        with World().entered(), pytest.raises(PrimitiveError, match="Bad file descriptor"):
            ops.file_write(number, b"lost")
    assert ops.working_folder(None) != bytes(tmp_path)
    gc.collect()
    assert (tmp_path / "made").read_bytes() == b"kept"
