"""What one machine did, and rows of that as a table, as JSON and as CSV."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from typing import Final, NamedTuple

from typed_zinc.core.errors import UsageError
from typed_zinc.core.source import printable, shorten

MEASURES: Final = ("steps", "closures", "mark_tests", "max_depth")


class _Counted(NamedTuple):
    machine: str
    result: str | None
    """What `run` prints, or None if the machine failed."""
    steps: int
    closures: int
    mark_tests: int
    max_depth: int
    error: str | None
    """Why the machine failed."""


class Row(_Counted):
    """What one machine did. The counts of a run that failed go as far as it got.

    It unpacks as those seven fields. Beside them are its group, and what the program printed.
    """

    strategy: str | None = None
    family: str | None = None
    output: str = ""

    def record(self) -> dict[str, object]:
        return {field: getattr(self, field) for field in FIELDS}


FIELDS: Final = (*_Counted._fields, "strategy", "family", "output")


def measures_of(names: Iterable[str]) -> list[str]:
    """Some of `MEASURES`, with `-` or a space read as `_`."""
    given = [names] if isinstance(names, str) else names
    measures = list(dict.fromkeys([name.replace("-", "_").replace(" ", "_") for name in given]))
    if not measures or not set(measures) <= set(MEASURES):
        found = shorten(", ".join(measures), 60) or "none"
        raise UsageError(f"measures among {', '.join(MEASURES)} are required, found {found}")
    return measures


def heading(measure: str) -> str:
    return measure.replace("_", " ")


def grouped(rows: Iterable[Row]) -> list[Row]:
    """By strategy and then by family, each in the order in which it first appears."""
    strategies: dict[str | None, dict[str | None, list[Row]]] = {}
    for row in rows:
        strategies.setdefault(row.strategy, {}).setdefault(row.family, []).append(row)
    return [row for families in strategies.values() for rows in families.values() for row in rows]


class Grid(NamedTuple):
    """Lines of cells, the headings first. The columns of `numbers` are set to the right."""

    lines: Sequence[Sequence[str]]
    numbers: Collection[int]

    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.rjust(widths[i]) if i in self.numbers else cell.ljust(widths[i])
                for i, cell in enumerate(line)
            ).rstrip()
            for line in self.lines
        )

    def html(self, notes: Sequence[str] = ()) -> str:
        caption = f"<caption>{'<br>'.join(map(escape, notes))}</caption>" if notes else ""
        body = "".join(self._html_row("td", line) for line in self.lines[1:])
        head = self._html_row("th", self.lines[0])
        return f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"

    def _html_row(self, tag: str, cells: Sequence[str]) -> str:
        sides = ["right" if i in self.numbers else "left" for i in range(len(cells))]
        tags = [
            f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        ]
        return f"<tr>{''.join(tags)}</tr>"


def grid(rows: Sequence[Row]) -> Grid:
    """A column that would be empty is left out, and so is an output that is the result."""
    rows = grouped(rows)
    optional = {
        "strategy": [cell(row.strategy or "", 20) for row in rows],
        "family": [cell(row.family or "", 20) for row in rows],
        "output": [cell(row.output, 40) if row.output != row.result else "" for row in rows],
    }
    columns = {
        "machine": [cell(row.machine, 60) for row in rows],
        "result": ["-" if row.result is None else cell(row.result, 40) for row in rows],
        **{heading(measure): [str(getattr(row, measure)) for row in rows] for measure in MEASURES},
        **{name: cells for name, cells in optional.items() if any(cells)},
        "": [cell(row.error or "", 200) for row in rows],
    }
    return Grid([list(columns), *zip(*columns.values(), strict=True)], range(2, 2 + len(MEASURES)))


def cell(text: str, width: int) -> str:
    return shorten(printable(text[: width + 1]), width)


def as_json(records: Iterable[Mapping[str, object]]) -> str:
    return "[\n" + ",\n".join(map(json.dumps, records)) + "\n]"


def as_csv(records: Iterable[Mapping[str, object]], fields: Sequence[str]) -> str:
    """None is an empty field. Lines end in LF, and text that holds a CR is quoted all the same."""
    lines = []
    for values in (fields, *[[record[field] for field in fields] for record in records]):
        csv.writer(line := io.StringIO(newline="")).writerow(values)
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)
