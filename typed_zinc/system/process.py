"""How a process of ours ends: the command, or an emitted module that runs as a script."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from typed_zinc.core.errors import ExhaustedError, ZincError


def report(error: ZincError) -> int:
    """Print a diagnosis after whatever the program has printed, and return its exit code."""
    if sys.stdout is not None:
        sys.stdout.flush()
    print(error, file=sys.stderr, flush=True)
    return error.exit_code


@contextmanager
def exiting() -> Iterator[None]:
    """Turn each way to fail into its exit code. Ctrl-C and a closed pipe say nothing."""
    try:
        try:
            yield
        except ZincError as error:
            sys.exit(report(error))
        except MemoryError:
            sys.exit(report(ExhaustedError("out of memory")))
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or Python would try the write again.
        if isinstance(error, BrokenPipeError):
            sys.exit(141)
        print(f"error: {error.strerror or error}", file=sys.stderr)
        sys.exit(2)
