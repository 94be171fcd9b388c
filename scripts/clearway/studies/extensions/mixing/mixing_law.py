"""The mean time of two species in equal numbers, against the ratio of their diffusivities. The line
is the mixing law, with no fitted constant.
"""

import numpy as np

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot


def draw(tables: Tables) -> Plot:
    plot = Plot(("D2/D1", "T over that with D2 = D1"))
    table = tables.csv("mixing")
    (panel,) = plot.panels
    for index, (occupancy, rows) in enumerate(table.groupby("occupancy")):
        values = rows.diffusivity, rows.time_ratio, rows.stderr, rows.method
        panel.points(f"$N_0$ = {occupancy:g}", *values, style.colour(index), "osD"[index % 3])
    ratios = np.geomspace(table.diffusivity.min() / 1.3, 1, 100)
    by_the_law = 4 / (1 + np.sqrt(ratios)) ** 2
    panel.curve(r"$1/(\Sigma\, \rho_i \sqrt{D_i})^2$", ratios, by_the_law, style.ink())
    panel.curve("if the mean $D$ set the pace", ratios, 2 / (1 + ratios), style.grey(), "--")
    panel.axes.set(xscale="log")
    x_label = "Diffusivity of the slower half, $D_2/D_1$"
    panel.finish(x_label, "$T$, over that with $D_2 = D_1$", "upper right")
    return plot
