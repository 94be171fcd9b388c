"""Fig. 4 carried to high density in 1D, 2D and 3D. The dashed lines are Eq. 5 with the prefactor
κ/d², and are not fitted to these points.
"""

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.eq5 import eq5
from clearway.plotting.plot import Plot
from clearway.studies.extensions.high_density.analysis import drawn


def draw(tables: Tables) -> Plot:
    plot = Plot(("N0", "log10 T (L0^2/D)"), height=3.0)
    (panel,) = plot.panels
    points = drawn(tables)
    kappa = tables.json("limit")["kappa"]
    for dim in points.dim.unique():
        rows = points[points.dim == dim]
        colour = style.colour(dim - 1)
        panel.times(f"{dim}D", rows.occupancy, rows, colour)
        if kappa:
            eq5(panel, f"Eq. 5, {dim}D", kappa / dim**2, rows.occupancy.max(), colour)
    if kappa:
        panel.key(rf"Eq. 5, $\kappa/d^2$ = {kappa:.2f}$/d^2$ ($N \to \infty$)", "--")
    panel.finish(style.OCCUPANCY, style.TIME_IN_REGION_UNITS)
    return plot
