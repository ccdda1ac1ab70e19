"""Compiling OCaml text to a library, and importing that."""

import importlib.util
import sys
from itertools import count

from tests.support import cli

_numbers = count()


def written(folder, text, interface=None, *options):
    (source := folder / "lib.ml").write_text(text, encoding="utf-8")
    if interface is not None:
        (folder / "lib.mli").write_text(interface, encoding="utf-8")
    outcome = cli("compile", source, "--to", "library", "-o", folder / "lib.py", *options)
    assert outcome.code == 0, outcome.err
    return folder / "lib.py"


def imported(path):
    spec = importlib.util.spec_from_file_location(f"library_{next(_numbers)}", path)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def library(folder, text, interface=None, *options):
    return imported(written(folder, text, interface, *options))
