"""The mean time of a mixture over that of one species, against the slower diffusivity."""

import numpy as np

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot


def draw(tables: Tables) -> Plot:
    """Draw the figure mixing_law from the tables that its study declares."""
    plot = Plot(("D2/D1", "T over that with D2 = D1"))
    table = tables.csv("mixing")
    (panel,) = plot.panels
    for index, (occupancy, rows) in enumerate(table.groupby("occupancy")):
        values = rows.diffusivity, rows.time_ratio, rows.stderr, rows.method
        panel.points(f"$N_0$ = {occupancy:g}", *values, style.colour(index), "osD"[index % 3])
    ratios = np.geomspace(table.diffusivity.min() / 1.3, 1, 100)
    panel.curve(
        r"$1/(\Sigma\, \rho_i \sqrt{D_i})^2$", ratios, 4 / (1 + np.sqrt(ratios)) ** 2, style.ink()
    )
    panel.curve("if the mean $D$ set the pace", ratios, 2 / (1 + ratios), style.grey(), "--")
    panel.axes.set(xscale="log")
    panel.finish(
        "Diffusivity of the slower half, $D_2/D_1$",
        "$T$, over that with $D_2 = D_1$",
        "upper right",
    )
    return plot
