"""The spread of a wait over its uncertain inputs, and how much each input matters."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from clearway.arrays import Array
from clearway.inputs.keys import standard_term
from clearway.plotting import style
from clearway.plotting.axes import as_text, deadline_label, set_title, time_ticks
from clearway.plotting.plot import Panel, Plot

_LOG10_SHORTEST = -9.0  # With many sites the shortest times are far below this, and say nothing.
_NARROWEST = 0.02  # decades


def _draw_spread(panel: Panel, summary: Mapping[str, Any], logs: Array) -> None:
    """Draw the cumulative distribution of the mean time, over the draws."""
    axes = panel.axes
    in_seconds = summary["time_unit"] == "s"
    ordered = np.sort(np.nan_to_num(logs, nan=-np.inf))
    finite = ordered[np.isfinite(ordered)]
    high = finite.max() if finite.size else 0.0
    low = max(finite.min(initial=high), min(_LOG10_SHORTEST, high - 3))
    if "deadline" in summary:
        level = math.log10(summary["deadline"])
        # A deadline that is far from every draw would squeeze them into a line.
        if low - 3 * (high - low) < level < high + 3 * (high - low):
            label = deadline_label(summary["deadline"], in_seconds)
            panel.curve(label, [level, level], [0, 100], style.colour(1), "--")
            low, high = min(low, level), max(high, level)
    margin = max(0.03 * (high - low), _NARROWEST)
    low, high = low - margin, high + margin
    percentages = 100 * (np.arange(len(ordered)) + 0.5) / len(ordered)
    panel.curve(f"{len(ordered):,} draws", np.maximum(ordered, low), percentages, style.colour(0))
    first, median, last = (
        low if summary[key] is None else max(summary[key], low)
        for key in ("log10_low", "log10_median", "log10_high")
    )
    axes.axvspan(first, last, color=style.tint(style.colour(5)), zorder=0, label="central 90%")
    panel.curve("median", [median, median], [0, 100], style.grey(), ":")
    ticks = time_ticks(low, high, in_seconds)
    axes.set_xticks(
        list(ticks), list(ticks.values()), rotation=35, ha="right", rotation_mode="anchor"
    )
    axes.set(xlim=(low, high), ylim=(0, 100))
    time_label = "Mean first-passage time" if in_seconds else style.TIME_IN_REGION_UNITS
    panel.finish(
        time_label, "Cumulative probability (%)", "lower right", frameon=True, framealpha=1
    )


def _draw_ranking(panel: Panel, inputs: Sequence[Mapping[str, Any]]) -> None:
    percentages = [100 * each["share"] for each in inputs]
    names = [each["parameter"] for each in inputs]
    panel.record("share of the spread", percentages, names)
    bars = panel.axes.barh(range(len(inputs)), percentages, color=style.colour(0))
    panel.axes.bar_label(bars, fmt="%.0f%%", padding=2)
    labels = [textwrap.fill(standard_term(name), 22) for name in names]
    panel.axes.set_yticks(range(len(inputs)), labels, **as_text())
    panel.axes.tick_params(axis="y", length=0)
    panel.axes.set(xlim=(0, 115), xticks=range(0, 101, 20), xlabel="Variance explained (%)")
    panel.axes.invert_yaxis()


def draw_uncertainty(
    summary: Mapping[str, Any], logs: Array, title: str = "", axes: Axes | None = None
) -> Plot:
    """Draw a summary, given log₁₀ of each draw's mean time. That is NaN for a wait of 0."""
    bars = 0.15 + 0.2 * len(summary["inputs"])
    plot = Plot(
        (f"log10 T ({summary['time_unit']})", "cases (%)"),
        ("share (%)", "input"),
        height=3.1 + bars,
        height_ratios=[1.9, bars],
        axes=axes,
    )
    _draw_spread(plot.panels[0], summary, logs)
    if axes is None:
        _draw_ranking(plot.panels[1], summary["inputs"])
        set_title(plot.panels[0].axes, title)
    return plot
