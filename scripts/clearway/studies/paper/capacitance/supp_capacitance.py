"""The capacitance of the N-cube against N, from Eq. 1 inverted on mean times, beside Eq. 3. The
lower panel has that expansion's error.
"""

import numpy as np

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.studies.paper.capacitance.analysis import capacitances, expansion_errors
from clearway.theory import published
from clearway.theory.asymptotics import capacitance_expansion

_LARGEST = 500  # larger N, which serve the limit of κ, would squeeze the paper's range


def draw(tables: Tables) -> Plot:
    plot = Plot(("N", "C_N"), ("N", "|C_N - Eq. 3| / sqrt(N)"), height=4.4, sharex=True)
    top, bottom = plot.panels
    alpha2 = tables.json("fit")["alpha2"]
    computed = tables.csv("capacitance")
    series = {
        "from the fit's means": capacitances(tables.points("fit")),
        "computed": computed[computed.dimension <= _LARGEST],
    }
    for index, (label, table) in enumerate(series.items()):
        rows = expansion_errors(table, alpha2)
        colour = style.colour(index)
        top.points(label, rows.dimension, rows.capacitance, rows.stderr, rows.method, colour)
        bottom.points(label, rows.dimension, rows.error, rows.error_stderr, rows.method, colour)
    counts = np.geomspace(3, max(table.dimension.max() for table in series.values()), 200)
    expansion = [capacitance_expansion(n, alpha2) for n in counts]
    top.curve(rf"Eq. 3, fitted $\alpha_2$ = {alpha2:.2f}", counts, expansion, style.ink())
    guide = published.CAPACITANCE_ERROR_COEFFICIENT / counts**2
    bottom.curve("$15/N^2$ (paper)", counts, guide, style.grey(), "--")
    top.axes.set(xscale="log")
    bottom.axes.set(yscale="log")
    top.finish("", "Capacitance $C_N$")
    bottom.finish(
        "Dimension of the cube $N$", r"$|C_N - \mathrm{Eq.\ 3}| \,/\, \sqrt{N}$", "lower left"
    )
    return plot
