"""A scenario: the mean time against the density in physical units, with its deadline."""

import math
import textwrap

from clearway.formatting import format_duration, format_number
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.studies.scenarios.study import TEXT_COLUMNS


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
        ("given", given.density, style.GREY),
    ):
        if not math.isnan(density):
            panel.curve(f"{name}: {format_number(density)}", [density] * 2, heights, colour, ":")
    panel.axes.set(ylim=heights)
    # The name is the user's text, so a dollar sign in it must not start mathematics.
    panel.axes.set_title(
        textwrap.fill(given.scenario, 45), parse_math=False, family=style.fonts_for_any_script()
    )
    solid = {"frameon": True, "edgecolor": "none", "framealpha": 0.9}
    panel.finish(f"Density ({given.density_unit})", "Mean time $T$ (s)", "best", **solid)
    return plot
