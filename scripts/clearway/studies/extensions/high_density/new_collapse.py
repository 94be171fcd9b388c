"""The mean times at high density, multiplied by D ρ² P(A). That they tend to one limit means that
Eq. 5's prefactor is κ/d².
"""

import numpy as np

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.studies.extensions.high_density.analysis import collapsed, drawn

_NAME = "D rho^2 P(A) T"
_LABEL = r"$D \rho^2 P(A)\, T$"


def draw(tables: Tables) -> Plot:
    plot = Plot(("N0", _NAME), ("1/N0", _NAME), height=4.4)
    top, bottom = plot.panels
    points = collapsed(tables.points("high_density"))
    fits = tables.json("collapse")
    near = collapsed(drawn(tables))
    ends = np.array([0, 1 / fits["from_occupancy"]])
    for fit in fits["limits"]:
        dim = fit["dim"]
        rows = points[points.dim == dim]
        colour = style.colour(dim - 1)
        dense = rows[rows.occupancy.round(1) >= fits["from_occupancy"]]
        rows = near[near.dim == dim]
        for panel, x, shown in ((top, rows.occupancy, rows), (bottom, 1 / dense.occupancy, dense)):
            values = shown.collapsed, shown.collapsed_stderr, shown.method
            panel.points(f"{dim}D", x, *values, colour, style.MARKERS[dim])
        if fit["kappa"]:
            bottom.curve(
                f"fit, {dim}D", ends, fit["kappa"] + fit["slope"] * ends, colour, key=False
            )
    if kappa := tables.json("limit")["kappa"]:
        label = rf"$\kappa$ = {kappa:.3f} (1D, $N \to \infty$)"
        top.curve(label, [0, 1.03 * near.occupancy.max()], [kappa, kappa], style.ink(), "--")
        bottom.curve(label, ends, [kappa, kappa], style.ink(), "--", key=False)
    bottom.key("straight-line fits")
    for panel in plot.panels:
        panel.axes.set_xlim(left=0)
    top.finish(style.OCCUPANCY, _LABEL, "lower right")
    bottom.finish("$1/N_0$", _LABEL)
    return plot
