"""A figure that keeps what is drawn on it, so that its CSV is the plotted data by construction."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from clearway.formatting import LN_10
from clearway.methods.method import METHODS
from clearway.plotting import style
from clearway.plotting.pictures import Picture

COLUMNS = ("series", "x_name", "x", "y_name", "y")  # that every figure's data have


@dataclass
class Panel:
    """One pair of axes. `x_name` and `y_name` say in the CSV what the numbers are."""

    axes: Axes
    x_name: str
    y_name: str
    records: list[pd.DataFrame] = field(default_factory=list)
    methods: set[str] = field(default_factory=set)
    # Each series that the legend names has a shape of its own, so that it needs no colour.
    markers: dict[str, Any] = field(default_factory=dict)
    line_styles: list[Any] = field(default_factory=list)

    @property
    def earlier_plots(self) -> int:
        """Count the results that a user has drawn on these axes already, each in its own colour."""
        artists = [*self.axes.collections]
        return len({tuple(np.ravel(artist.get_edgecolor())[:3]) for artist in artists})

    def record(self, series: str, x: ArrayLike, y: ArrayLike, **more: Any) -> None:
        """Keep some plotted values for the CSV."""
        columns = {
            "x_name": self.x_name,
            "x": np.asarray(x),
            "y_name": self.y_name,
            "y": np.asarray(y),
        }
        name = series.translate(str.maketrans("", "", "$\\{}")).lstrip("_")  # which hides a label
        self.records.append(pd.DataFrame({"series": name, **columns, **more}))

    def points(
        self,
        label: str,
        x: ArrayLike,
        y: ArrayLike,
        error: ArrayLike,
        methods: Iterable[str],
        colour: str,
        marker: str = "o",
        series: str = "",
    ) -> None:
        """Draw measurements with one standard error: filled if sampled directly, open if by `rare`.

        The CSV calls them `series`, or else by their label.
        """
        x = np.asarray(x)
        y = np.asarray(y)
        error = np.asarray(error)
        kinds = np.array(list(methods))
        self.record(series or label, x, y, y_error=error, method=kinds)
        if not len(kinds):
            return
        self.methods.update(kinds)
        if label and not label.startswith("_"):
            free = style.unused_shape("marker", marker, list(self.markers.values()))
            marker = self.markers.setdefault(label, free)
        for method in sorted(set(kinds)):
            chosen = kinds == method
            is_rare = not METHODS[method].draws_passage_times
            self.axes.errorbar(
                x[chosen], y[chosen], error[chosen], marker=marker, linestyle="", color=colour,
                elinewidth=0.7, markerfacecolor="none" if is_rare else colour,
                markersize=style.marker_size(style.OPEN_MARKER if is_rare else 0.94),
            )  # fmt: skip
        face = colour if any(METHODS[kind].draws_passage_times for kind in kinds) else "none"
        self.axes.plot(
            [], [], marker=marker, linestyle="", color=colour, markerfacecolor=face, label=label
        )

    def times(
        self, label: str, x: ArrayLike, rows: pd.DataFrame, colour: str, box_units: bool = False
    ) -> None:
        """Draw log₁₀ of the mean times in some rows of a table, marked by their dimension."""
        y = rows.log10_mfpt - (2 * np.log10(rows.half_width) if box_units else 0)
        marker = style.MARKERS[rows.dim.iloc[0]]
        self.points(label, x, y, rows.relative_error / LN_10, rows.method, colour, marker)

    def curve(
        self,
        label: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        dashes: str = "-",
        key: bool = True,
    ) -> None:
        """Draw a formula as a line. With `key` false it is left out of the legend."""
        self.record(label, x, y)
        if key:
            dashes = style.unused_shape("linestyle", dashes, self.line_styles)
            self.line_styles.append(dashes)
        self.axes.plot(x, y, linestyle=dashes, color=colour, label=label if key else None, zorder=1)

    def deadline(self, label: str, time: float, key: bool = True) -> None:
        """Draw a level line across an axis of log₁₀ T. Call this after the points are drawn."""
        ends = self.axes.get_xlim()
        level = math.log10(time)
        self.curve(label, ends, [level, level], style.colour(1), "--", key)
        self.axes.set_xlim(ends)

    def key(self, label: str, dashes: str = "-") -> None:
        """Add one entry to the legend, for a family of curves."""
        self.axes.plot([], [], dashes, color=style.grey(), label=label)

    def finish(
        self, x_label: str, y_label: str, legend: Any = "upper left", **options: Any
    ) -> None:
        """Label the axes, and add a legend. It tells filled points from open, if there are both."""
        self.axes.set(xlabel=x_label, ylabel=y_label)
        if self.y_name.startswith("log10"):
            style.label_as_powers_of_ten(self.axes)
        if legend:
            faces = {
                method: "filled" if METHODS[method].draws_passage_times else "open"
                for method in sorted(self.methods)
            }
            for method, face in faces.items() if len(set(faces.values())) > 1 else ():
                self.axes.plot([], [], " ", label=f"{face}: {method} method")
            self.axes.legend(loc=legend, **options)


class Plot:
    """A figure of one or more panels, given as (x_name, y_name) pairs.

    With several `columns` it takes the width of the page. A `mosaic` has each panel's index in the
    cells that it spans. A single panel can be drawn on a user's own `axes`.
    """

    def __init__(
        self,
        *names: tuple[str, str],
        height: float = 2.7,
        across: bool = False,
        columns: int = 1,
        mosaic: Any = None,
        axes: Axes | None = None,
        **grid: Any,
    ) -> None:
        self.animate: Callable[[Path], None] | None = None  # writes its GIF, if it has one
        if axes is not None:
            self.figure: Any = axes.get_figure(root=True)
            self.panels = [Panel(axes, *names[0])]
            return
        self.figure = Picture(style.figure_size(min(columns, 2), height))
        if mosaic is None:
            shape = (1, len(names)) if across else (math.ceil(len(names) / columns), columns)
            cells = list(self.figure.subplots(*shape, squeeze=False, **grid).flat)
        else:
            cells = list(self.figure.subplot_mosaic(mosaic, **grid).values())
        while len(cells) > len(names):
            cells.pop().remove()
        self.panels = [Panel(cell, *pair) for cell, pair in zip(cells, names, strict=True)]

    def data(self) -> pd.DataFrame:
        """Return what the panels' methods drew, with a row for each plotted value."""
        records = [record for panel in self.panels for record in panel.records]
        return pd.concat(records) if records else pd.DataFrame(columns=list(COLUMNS))
