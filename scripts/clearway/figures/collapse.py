"""D ρ² P(A) T against the occupancy: it should tend to κ in every dimension."""

from clearway.figures import style
from clearway.figures.plot import Plot
from clearway.pipeline.limit import collapsed
from clearway.pipeline.tables import Tables


def draw(tables: Tables) -> Plot:
    """Draw the figure."""
    plot = Plot(("N0", "D rho^2 P(A) T"))
    (panel,) = plot.panels
    points, kappa = collapsed(tables.points("high_density")), tables.json("limit")["kappa"]
    for dim in points.dim.unique():
        rows, look = points[points.dim == dim], (style.colour(dim - 1), style.MARKERS[dim])
        errors = rows.collapsed * rows.relative_error
        panel.points(f"{dim}D", rows.occupancy, rows.collapsed, errors, rows.method, *look)
    if kappa:
        label = rf"$\kappa$ = {kappa:.3f} (1D, $N \to \infty$)"
        panel.curve(label, [0, 1.03 * points.occupancy.max()], [kappa, kappa], "black", "--")
    panel.axes.set_xlim(left=0)
    panel.finish(style.OCCUPANCY, r"$D \rho^2 P(A)\, T$", "upper right")
    return plot
