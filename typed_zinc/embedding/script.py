"""What an emitted module does when it is run as a script."""

from __future__ import annotations

import sys

from typed_zinc.core.errors import ZincError
from typed_zinc.core.values import show_value
from typed_zinc.embedding.gadts import Code, Nil
from typed_zinc.embedding.indices import T
from typed_zinc.embedding.running import run


def main(code: Code[Nil, Nil, T], *, show: bool = True) -> None:
    """Run the code, under beartype if the command line says `--checked`, and print its value."""
    try:
        value = run(code, checked="--checked" in sys.argv[1:])
    except ZincError as error:
        sys.stdout.flush()
        print(error, file=sys.stderr)
        sys.exit(error.exit_code)
    if show:
        print(show_value(value))
