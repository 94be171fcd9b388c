"""The cumulative distribution of the mean first-passage time of the scenario in the title, over its
uncertain inputs. Below is the variance that each explains.
"""

from clearway.pipeline.tables import Tables
from clearway.plotting.plot import Plot
from clearway.questions.uncertainty.plot import draw_uncertainty
from clearway.studies.extensions.uncertainty.study import TEXT_COLUMNS, stored_summary


def draw(tables: Tables, slug: str) -> Plot:
    """Draw the scenario whose files are named by `slug`."""
    summary = stored_summary(tables, slug)
    draws = tables.csv("draws", TEXT_COLUMNS)
    logs = draws[draws.slug == slug].log10_mfpt.to_numpy(float)
    return draw_uncertainty(summary, logs, summary["scenario"])
