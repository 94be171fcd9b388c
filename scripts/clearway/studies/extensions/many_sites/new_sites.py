"""The T cell's mean time until the first of M independent patches is empty. The upper axis has the
area in which a hole anywhere amounts to so many.
"""

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.theory import published


def draw(tables: Tables) -> Plot:
    plot = Plot(("sites", "log10 T (s)"), height=3.2)
    table = tables.csv("sites")
    (panel,) = plot.panels
    panel.axes.set_xscale("log")
    fixed = table[table.question == "sites"]
    for size in fixed.size_nm.unique():
        rows = fixed[fixed.size_nm == size]
        label = f"{size:g} nm molecules" if size else "points, as in the paper"
        colour, marker = (style.colour(2), "s") if size else (style.colour(0), "o")
        errors = rows.relative_error / LN_10
        panel.axes.plot(rows.sites, rows.log10_mfpt, color=colour, linewidth=0.6, zorder=1)
        panel.points(label, rows.sites, rows.log10_mfpt, errors, rows.method, colour, marker)

    hole = table[table.question == "anywhere"]
    area = hole.area_um2.iloc[0]
    sites = hole.sites.iloc[0]
    label = f"a hole anywhere in {area:g} µm²"
    errors = hole.relative_error / LN_10
    panel.points(label, hole.sites, hole.log10_mfpt, errors, hole.method, style.ink(), "D")
    deadline = published.T_CELL_DEADLINE_SECONDS
    panel.deadline(f"deadline: {deadline:g} s", deadline)

    per_area = sites / area
    top = panel.axes.secondary_xaxis("top", (lambda x: x / per_area, lambda x: x * per_area))
    top.set_xlabel("Area for a hole anywhere, among points (µm²)")
    panel.axes.tick_params(which="both", top=False)
    panel.finish("Independent sites $M$", style.TIME_IN_SECONDS, "upper right")
    return plot
