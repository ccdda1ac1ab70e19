"""What the optimiser saves on the examples. These are counts, the same on every machine."""

from __future__ import annotations

from collections.abc import Iterator

import click

from benchmarks.measure import ROOT, Bench
from benchmarks.rows import Row
from typed_zinc.passes import optimise, validate
from typed_zinc.program import Program


def optimiser(bench: Bench) -> Iterator[Row]:
    for path in sorted([*ROOT.glob("examples/*.lam"), *ROOT.glob("examples/*.ml")]):
        if not (validation := validate(optimise, Program.load(path))):
            raise click.ClickException(f"{path.name}: {validation}")
        before, after = validation.before, validation.after
        counts = {
            "steps": (after.steps, before.steps),
            "mark tests": (after.mark_tests, before.mark_tests),
        }
        for name, (new, old) in counts.items():
            yield Row(
                f"{path.name}: {name}", "no `--optimise`", f"{new:,} / {old:,}", new / old, None
            )
