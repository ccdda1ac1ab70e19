"""`typed-zinc machines`"""

from __future__ import annotations

import click

from typed_zinc.machines import MACHINES


@click.command("machines", epilog="Example: typed-zinc machines")
def command() -> None:
    """List the machines that --machine can name.

    It also takes a mixture such as Va+As+S, and your own machine as FILE.py or MODULE:NAME.
    """
    width = max(map(len, MACHINES))
    for row in MACHINES.values():
        strategy, family = row.group
        click.echo(f"{row.name:<{width}}  {strategy or '':<8}  {family or '':<8}  {row.summary}")
