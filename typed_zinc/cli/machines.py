"""`typed-zinc machines`"""

from __future__ import annotations

import click

from typed_zinc.machines import MACHINES


@click.command("machines", epilog="Example: typed-zinc machines")
def command() -> None:
    """List the machines that --machine can name."""
    width = max(map(len, MACHINES))
    for row in MACHINES.values():
        click.echo(f"{row.name:<{width}}  {row.summary}")
