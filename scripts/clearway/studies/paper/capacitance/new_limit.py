"""The prefactor κ for each number of particles N, with its extrapolation to N → ∞ and the value
from the paper's fit.
"""

import numpy as np

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.theory import published

_SMALLEST = 15  # smaller N would squeeze the approach to the limit


def draw(tables: Tables) -> Plot:
    plot = Plot(("1/N", "N^2 eps^(N-2) T (L^2/D)"))
    (panel,) = plot.panels
    table = tables.csv("capacitance")
    limit = tables.json("limit")
    fit = tables.json("fit")
    rows = table[table.dimension >= min(_SMALLEST, table.dimension.max())]
    panel.points(
        "computed", 1 / rows.dimension, rows.kappa, rows.kappa_stderr, rows.method, style.colour(0)
    )
    ends = np.array([0, 1.05 / rows.dimension.min()])
    if limit["kappa"]:
        label = rf"{limit['kappa']:.3f} + {limit['slope']:.1f}/$N$, for $N \geq$ {limit['from_n']}"
        fitted = np.array([0, 1 / limit["from_n"]])
        panel.curve(label, fitted, limit["kappa"] + limit["slope"] * fitted, style.colour(0))
    for label, kappa, colour, dashes in (
        (r"our fit, $\beta$ = 2", fit["kappa_beta2"], style.colour(1), "--"),
        ("the paper's fit", published.KAPPA, style.grey(), ":"),
    ):
        panel.curve(label, ends, [kappa, kappa], colour, dashes)
    panel.finish("$1/N$", r"$N^2 \epsilon^{N-2}\, T$ ($L^2/D$)", "lower right")
    return plot
