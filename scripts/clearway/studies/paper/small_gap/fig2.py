"""The mean time in 1D for a few particles, as the region nearly fills the box. The lines are Eq. 1,
with the paper's own capacitances for N = 3, 4 and 5.

Our capacitances come from Eq. 1 itself, so the lines use the paper's wherever it gives one.
"""

import numpy as np

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.theory import published
from clearway.theory.asymptotics import log_small_gap_time


def draw(tables: Tables) -> Plot:
    plot = Plot(("L0/L", "log10 T (L^2/D)"))
    (panel,) = plot.panels
    points = tables.points("small_gap")
    ours = tables.csv("capacitance").set_index("dimension").capacitance
    keys = {}
    gaps = np.geomspace(0.85 * points.gap.min(), points.gap.max(), 200)
    for index, n in enumerate(points.particles.unique()):
        rows = points[points.particles == n]
        colour = style.colour(index)
        panel.times(f"$N$ = {n}", 1 - rows.gap, rows, colour, box_units=True)
        if n in published.CAPACITANCES:
            capacitance, whose, dashes = published.CAPACITANCES[n], "the paper's", "-"
        elif n in ours:
            capacitance, whose, dashes = ours[n], "our", "--"
        else:
            continue
        theory = [log_small_gap_time(n, gap, capacitance) / LN_10 for gap in gaps]
        panel.curve(f"Eq. 1, N = {n}", 1 - gaps, theory, colour, dashes, key=False)
        keys[f"Eq. 1, {whose} $C_N$"] = dashes
    for label, dashes in keys.items():
        panel.key(label, dashes)
    panel.axes.set_xlim(right=1)
    panel.finish(r"$L_0/L = 1 - \epsilon$", style.TIME_IN_BOX_UNITS)
    return plot
