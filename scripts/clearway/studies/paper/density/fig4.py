"""The mean first-passage time against the mean number of particles in the region, in 1D and 2D and
for each box. The dashed lines are Eq. 5.
"""

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.eq5 import eq5
from clearway.plotting.plot import Plot


def draw(tables: Tables) -> Plot:
    plot = Plot(("N0", "log10 T (L0^2/D)"), height=3.4)
    (panel,) = plot.panels
    points = tables.points("density")
    fit = tables.json("fit")
    boxes = sorted(points.half_width.unique(), reverse=True)
    for _, rows in points.groupby(["dim", "half_width"]):
        dim = rows.dim.iloc[0]
        box = rows.half_width.iloc[0]
        label = f"{dim}D, $L/L_0$ = {box:g}"
        panel.times(label, rows.occupancy, rows, style.colour(boxes.index(box)))

    # The curves' entries are long, so they get a legend of their own, below the axes.
    lowest, highest = fit["prefactor_range"][0], fit["prefactor_range"][-1]
    in_2d = f"(fit at $N_0$ = {lowest:g} to {highest:g})"
    curves = {}
    for dim, kappa, source, colour in (
        (1, fit["kappa_beta2"], style.FIT_AT_BETA_2, style.ink()),
        (2, fit["kappa_2d"], in_2d, style.tint(style.ink(), 0.4)),
    ):
        if kappa and dim in points.dim.unique():
            label = rf"Eq. 5, {dim}D, $\kappa$ = {kappa:.2f}"
            eq5(panel, label, kappa, points.occupancy.max(), colour)
            curves[f"{label} {source}"] = panel.axes.lines[-1]
    plot.figure.legend(curves.values(), curves, loc="outside lower center")
    panel.finish(style.OCCUPANCY, style.TIME_IN_REGION_UNITS)
    return plot
