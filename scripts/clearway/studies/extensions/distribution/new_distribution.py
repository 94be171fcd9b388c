"""The survival function of the first-passage time over its mean, for the fit and for three of Fig.
4's densities, beside the exponential.
"""

import numpy as np
import pandas as pd

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Panel, Plot

_PANEL_HEIGHT = 1.8  # inches


def _draw_panel(panel: Panel, series: dict[str, pd.DataFrame], longest: float) -> None:
    for index, (label, rows) in enumerate(series.items()):
        methods = ["direct"] * len(rows)
        colour = style.colour(index)
        panel.points(label, rows.time_over_mean, rows.survival, rows.stderr, methods, colour)
    multiples = np.linspace(0, longest, 50)
    panel.curve("exponential", multiples, np.exp(-multiples), style.ink())
    samples = max((rows.samples.max() for rows in series.values()), default=1)
    panel.axes.set(yscale="log", ylim=(0.4 / samples, 2))


def draw(tables: Tables) -> Plot:
    """Draw a panel for the fit, and one for each of Fig. 4's dimensions."""
    table = tables.csv("survival", ["study"]).query("survival > 0")
    fit = table[table.study == "fit"].groupby("log10_empty_probability")
    panels = [{rf"Fit, $\epsilon^N = 10^{{{power:.3g}}}$": rows for power, rows in fit}]
    for dim, own in table[table.study == "density"].groupby("dim"):
        by_occupancy = own.groupby("occupancy")
        panels.append({f"{dim}D, $N_0$ = {value:.3g}": rows for value, rows in by_occupancy})
    names = [("time / mean", "survival")] * len(panels)
    plot = Plot(*names, height=0.3 + _PANEL_HEIGHT * len(panels), sharex=True)
    for panel, series in zip(plot.panels, panels, strict=True):
        _draw_panel(panel, series, table.time_over_mean.max())
        x_label = "First-passage time over its mean" if panel is plot.panels[-1] else ""
        panel.finish(x_label, "Fraction that are longer", "upper right")
    return plot
