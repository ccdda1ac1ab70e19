"""Comparisons as figures for a paper: vector output, embedded fonts, and legible in grey."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from math import nan
from typing import TYPE_CHECKING, Final

from typed_zinc.core.errors import UsageError
from typed_zinc.report.comparison_rows import Row, cell, grouped, heading
from typed_zinc.system.files import write_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNDATED: Final[dict[str, dict[str, None]]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
"""The formats, each with the metadata that would make two runs differ."""

_COLOURS: Final = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9")
"""Okabe and Ito's, which colour-blind readers can tell apart."""

_MARKERS: Final = "os^Dv<>PX*h"
_DASHES: Final[dict[str | None, str]] = {"by value": "-", "by name": "--", "by need": "-."}
_POINTS: Final = 8
_MOST_MARKERS: Final = 16
_WIDE_RANGE: Final = 100
"""An axis is logarithmic if its values span this factor."""


def require(path: str | os.PathLike[str] | None = None) -> str:
    """The file's format, if a plot can be written in it. Worth asking before a long run."""
    ending = "pdf" if path is None else os.path.splitext(path)[1].lower()[1:]
    if ending not in _UNDATED:
        found = f".{ending}" if ending else "none"
        raise UsageError(f"a plot's ending must be .pdf, .svg or .png, found {found}")
    if find_spec("matplotlib") is None:
        raise UsageError("a plot requires the extra `plot`: in a clone, pip install '.[plot]'")
    return ending


def curves(series: Mapping[str, Mapping[int, Row]], measures: Sequence[str]) -> Figure:
    """A line for each machine, dashed by its strategy. A run that failed leaves a gap."""
    finished = {x: by for x, by in series.items() if any(not row.error for row in by.values())}
    _require_some(list(finished))
    figure, panels = _panels(measures, max(2.5, 0.16 * len(finished) + 0.4), legend=1.7)
    sizes = sorted({size for by_size in finished.values() for size in by_size})
    labels = []
    for place, (name, by_size) in enumerate(finished.items()):
        strategy = next(iter(by_size.values())).strategy
        labels.append(_plain(name if strategy is None else f"{name} ({strategy})"))
        for axes, measure in zip(panels, measures, strict=True):
            axes.plot(
                list(by_size),
                [nan if row.error else getattr(row, measure) for row in by_size.values()],
                _DASHES.get(strategy, ":"),
                color=_COLOURS[place % len(_COLOURS)],
                marker=_MARKERS[place % len(_MARKERS)],
                markevery=-(-len(by_size) // _MOST_MARKERS),
                markersize=3.5,
                markerfacecolor="none",
                markeredgewidth=0.8,
                linewidth=1,
                clip_on=False,
            )
    rows = [row for by_size in finished.values() for row in by_size.values() if not row.error]
    for axes, measure in zip(panels, measures, strict=True):
        axes.set_xlabel("size", fontsize=_POINTS + 1)
        axes.set_ylabel(heading(measure), fontsize=_POINTS + 1)
        axes.grid(axis="y", linewidth=0.4, color="0.88")
        doubling = len(sizes) > 2 and sizes[0] > 0 and sizes[len(sizes) // 2] * 4 <= sizes[-1]
        _scale(axes, "x", sizes if doubling else None)
        _scale(axes, "y", [getattr(row, measure) for row in rows])
    lines = panels[0].get_lines()
    figure.legend(
        lines,
        labels,
        loc="outside right upper",
        frameon=False,
        fontsize=_POINTS - 1,
        handlelength=3,
    )
    return figure


def bars(rows: Sequence[Row], measures: Sequence[str]) -> Figure:
    """A bar for each machine that finished, coloured by its strategy."""
    rows = grouped(row for row in rows if not row.error)
    _require_some(rows)
    figure, panels = _panels(measures, 0.18 * len(rows) + 0.8, legend=1.5)
    strategies = list({row.strategy: None for row in rows})
    for axes, measure in zip(panels, measures, strict=True):
        for index, strategy in enumerate(strategies):
            own = {
                y: getattr(row, measure) for y, row in enumerate(rows) if row.strategy == strategy
            }
            drawn = axes.barh(list(own), list(own.values()), color=_COLOURS[index % len(_COLOURS)])
            axes.bar_label(drawn, [f"{n:,}" for n in own.values()], fontsize=_POINTS - 2, padding=2)
        axes.set_yticks(range(len(rows)), [_plain(row.machine) for row in rows])
        axes.set_ylim(len(rows) - 0.4, -0.6)
        axes.margins(x=0.2)
        axes.set_xlabel(heading(measure), fontsize=_POINTS + 1)
        _scale(axes, "x", [getattr(row, measure) for row in rows])
    labels = [_plain(strategy or "other") for strategy in strategies]
    samples = [container[0] for container in panels[0].containers]
    figure.legend(samples, labels, loc="outside right upper", frameon=False, fontsize=_POINTS - 1)
    return figure


def write(figure: Figure, path: str | os.PathLike[str]) -> None:
    from matplotlib import rc_context

    ending, image = require(path), io.BytesIO()
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "typed-zinc"}):  # No Type 3 fonts.
        figure.savefig(image, format=ending, dpi=300, metadata=_UNDATED[ending])
    write_bytes(path, image.getvalue())


def _require_some(finished: Sequence[object]) -> None:
    if not finished:
        raise UsageError("a plot requires a machine that finished, and none did")


def _panels(measures: Sequence[str], height: float, *, legend: float) -> tuple[Figure, list[Axes]]:
    """Sizes are in inches: two panels and a legend span a page."""
    require()
    from matplotlib.figure import Figure

    across, down = min(len(measures), 2), (len(measures) + 1) // 2
    width = (3.3 if across == 1 else 5.3) + legend
    figure = Figure((width, max(height, 2.3 * down)), layout="constrained")
    panels = [figure.add_subplot(down, across, n) for n in range(1, len(measures) + 1)]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=_POINTS)
    return figure, panels


def _scale(axes: Axes, name: str, counts: Sequence[int] | None) -> None:
    """Linear with whole ticks; or logarithmic if the counts range widely, with room for a 0."""
    from matplotlib.ticker import MaxNLocator

    axis = axes.xaxis if name == "x" else axes.yaxis
    positive = [n for n in counts or () if n > 0]
    if counts is None or not positive or max(positive) < _WIDE_RANGE * min(positive):
        axis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    elif len(positive) == len(counts):
        (axes.set_xscale if name == "x" else axes.set_yscale)("log")
        return
    else:
        (axes.set_xscale if name == "x" else axes.set_yscale)("symlog", linthresh=1, linscale=0.4)
        (axes.set_xlim if name == "x" else axes.set_ylim)(0, 2 * max(positive))
        return
    if counts is not None:
        (axes.set_xlim if name == "x" else axes.set_ylim)(0, None if positive else 1)


def _plain(text: str) -> str:
    """Between two `$`, matplotlib would read a formula."""
    return cell(text, 40).replace("$", r"\$")
