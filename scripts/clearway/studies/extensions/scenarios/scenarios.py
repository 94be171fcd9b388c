"""The mean time of the scenario in the title against its density. Lines mark its deadline, its own
density and the highest that meets the deadline.
"""

import math

from clearway.formatting import format_duration, format_number
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.axes import set_title
from clearway.plotting.plot import Plot
from clearway.studies.extensions.scenarios.study import TEXT_COLUMNS


def draw(tables: Tables, slug: str) -> Plot:
    """Draw the mean time against the density, for the scenario whose files are named by `slug`."""
    table = tables.csv("scenarios", TEXT_COLUMNS)
    rows = table[table.slug == slug]
    given = rows[rows.given].iloc[0]
    plot = Plot((f"density ({given.density_unit})", "log10 T (s)"))
    (panel,) = plot.panels
    panel.times("measured", rows.density, rows, style.colour(0))
    panel.axes.set_xlim(0, 1.05 * rows.density.max())
    panel.deadline(f"deadline: {format_duration(given.deadline)}", given.deadline)
    heights = panel.axes.get_ylim()
    for name, density, colour in (
        ("threshold", given.threshold_density, style.colour(2)),
        ("given", given.density, style.grey()),
    ):
        if not math.isnan(density):
            panel.curve(f"{name}: {format_number(density)}", [density] * 2, heights, colour, ":")
    panel.axes.set(ylim=heights)
    set_title(panel.axes, given.scenario)
    solid = {"frameon": True, "edgecolor": "none", "framealpha": 1}
    panel.finish(f"Density ({given.density_unit})", style.TIME_IN_SECONDS, "best", **solid)
    return plot
