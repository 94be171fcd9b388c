"""The T cell's mean time against the diameter of molecules that cannot overlap. It is an
approximation, and the errors include the model's.
"""

from clearway.formatting import LN_10, Z_95
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot


def draw(tables: Tables) -> Plot:
    plot = Plot(("diameter (nm)", "log10 T (s)"))
    table = tables.csv("sizes")
    (panel,) = plot.panels
    x = table.size_nm
    y = table.log10_mfpt
    colour = style.colour(0)
    half = Z_95 * table.model_error / LN_10
    label = "the model's error (95%)"
    panel.axes.fill_between(
        x, y - half, y + half, color=style.tint(colour, 0.3), zorder=0, label=label
    )
    panel.record("model's 95% band, low", x, y - half)
    panel.record("model's 95% band, high", x, y + half)
    for name, rows, own, marker in (
        ("hard discs, approximate", table[x > 0], colour, "o"),
        ("points, as in the paper", table[x == 0], style.colour(1), "D"),
    ):
        errors = rows.sampling_error / LN_10
        panel.points(name, rows.size_nm, rows.log10_mfpt, errors, rows.method, own, marker)
    panel.axes.axhline(y.iloc[0], color=style.colour(1), linestyle=":", linewidth=0.8, zorder=0)
    panel.finish("Diameter of a molecule (nm)", style.TIME_IN_SECONDS)
    return plot
