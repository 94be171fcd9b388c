"""The mean time of the scenario in the title against the parameter that it varies."""

from clearway.pipeline.tables import Tables
from clearway.plotting.plot import Plot
from clearway.questions.sweep.plot import draw_sweep
from clearway.studies.extensions.scenarios.study import TEXT_COLUMNS


def draw(tables: Tables, slug: str) -> Plot:
    """Draw the sweep of the scenario whose files are named by `slug`."""
    table = tables.csv("sweeps", TEXT_COLUMNS)
    rows = table[table.slug == slug]
    return draw_sweep(rows, rows.scenario.iloc[0])
