"""The process: the standard streams and arguments of the current world, its clock and its end."""

import os
import time

from typed_zinc.core.values import PrimitiveError
from typed_zinc.core.world import current

__all__ = [
    "entropy",
    "flush_stderr",
    "flush_stdout",
    "halt",
    "input_char",
    "input_line",
    "prerr_string",
    "print_string",
    "processor_time",
    "program_arguments",
]


def _read(limit: int) -> bytes:
    """The rest of the line, or its first `limit` bytes."""
    if not (data := current().stdin.readline(limit)):
        raise PrimitiveError("End_of_file")
    return data


def print_string(string: bytes) -> None:
    current().stdout.write(string)


def prerr_string(string: bytes) -> None:
    current().stderr.write(string)


def flush_stdout(_: None) -> None:
    current().stdout.flush()


def flush_stderr(_: None) -> None:
    current().stderr.flush()


def input_line(_: None) -> bytes:
    return _read(-1).removesuffix(b"\n")


def input_char(_: None) -> str:
    return chr(_read(1)[0])


def program_arguments(_: None) -> list[bytes]:
    """The arguments that follow the program's name."""
    return [os.fsencode(argument) for argument in current().arguments]


def processor_time(_: None) -> float:
    return time.process_time()


def entropy(_: None) -> int:
    return int.from_bytes(os.urandom(7))


def halt(status: int) -> None:
    """Flush both streams and raise `SystemExit`, which no handler of the program catches."""
    flush_stdout(None)
    flush_stderr(None)
    raise SystemExit(status & 255)
