"""What an emitted module does when it is run as a script."""

from __future__ import annotations

import sys

from typed_zinc.core.values import show_value
from typed_zinc.embedding.gadts import Code, Nil
from typed_zinc.embedding.indices import T
from typed_zinc.embedding.running import run
from typed_zinc.system.process import exiting


def main(code: Code[Nil, Nil, T], *, show: bool = True) -> None:
    """Run the code, under beartype if the command line says `--checked`, and print its value."""
    with exiting():
        value = run(code, checked="--checked" in sys.argv[1:])
        if show:
            print(show_value(value))
