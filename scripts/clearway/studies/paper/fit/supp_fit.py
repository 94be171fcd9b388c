"""The sample means on the supplement's design, and the maximum-likelihood fit of Eq. 4 to them."""

import numpy as np

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.studies.paper.fit.analysis import design
from clearway.theory.asymptotics import log_large_n_time


def draw(tables: Tables) -> Plot:
    names = ("N", "log10 T (L^2/D)"), ("N", "sample mean / fit")
    plot = Plot(*names, height=3.5, sharex=True, height_ratios=[2.2, 1])
    top, bottom = plot.panels
    points = tables.points("fit")
    fit = tables.json("fit")
    kappa = fit["kappa"]
    beta = fit["beta"]
    points["ratio"] = design(points).ratios(beta, kappa)
    points["rarity"] = (points.log_empty_probability / LN_10).round(4)
    counts = np.linspace(points.particles.min(), points.particles.max(), 200)
    for index, power in enumerate(sorted(points.rarity.unique())):
        rows = points[points.rarity == power]
        colour = style.colour(index)
        label = rf"$\epsilon^N = 10^{{{power:.3g}}}$"
        top.times(label, rows.particles, rows, colour, box_units=True)
        theory = [log_large_n_time(n, 10 ** (power / n), kappa, beta) / LN_10 for n in counts]
        top.curve(f"fit, {label}", counts, theory, colour, key=False)
        errors = rows.ratio * rows.relative_error
        bottom.points(label, rows.particles, rows.ratio, errors, rows.method, colour)
    top.key(rf"free fit: $\beta$ = {beta:.3f}, $\kappa$ = {kappa:.2f}")
    bottom.axes.axhline(1, color=style.grey(), linewidth=0.6, zorder=0)
    top.finish("", style.TIME_IN_BOX_UNITS, "upper right")
    bottom.finish(style.PARTICLES, "Mean / fit", None)
    return plot
