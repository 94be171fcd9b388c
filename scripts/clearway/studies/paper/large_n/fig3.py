"""The mean time in 1D against the number of particles, for several gaps ε. The lines are Eq. 4,
which holds for large N.
"""

import numpy as np

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.theory.asymptotics import log_large_n_time


def draw(tables: Tables) -> Plot:
    plot = Plot(("N", "log10 T (L^2/D)"))
    (panel,) = plot.panels
    points = tables.points("large_n")
    kappa = tables.json("fit")["kappa_beta2"]
    for index, gap in enumerate(sorted(points.gap.unique())):
        rows = points[points.gap == gap]
        colour = style.colour(index)
        label = rf"$\epsilon$ = {gap:.3g}"
        panel.times(label, rows.particles, rows, colour, box_units=True)
        counts = np.linspace(rows.particles.min(), 1.04 * rows.particles.max(), 200)
        theory = [log_large_n_time(n, gap, kappa) / LN_10 for n in counts]
        panel.curve(f"Eq. 4, {label}", counts, theory, colour, key=False)
    panel.key(rf"Eq. 4, $\kappa$ = {kappa:.2f}" + "\n" + style.FIT_AT_BETA_2)
    panel.finish(style.PARTICLES, style.TIME_IN_BOX_UNITS, "lower right")
    return plot
