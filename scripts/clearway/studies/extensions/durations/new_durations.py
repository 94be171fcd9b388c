"""The T cell's mean time against a camera's frame interval, and against the time for which the
patch must stay clear. The second is an approximation.
"""

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot

_SERIES = {
    "clear_for": ("must stay clear (approximate)", 1, "s"),
    "frame_interval": ("seen by a camera", 0, "o"),
}
_ROOM = 1.2  # decades above the longest wait for a frame, in the lower panel


def draw(tables: Tables) -> Plot:
    """Draw the figure new_durations. The lower panel magnifies the bottom of the upper one."""
    names = "time (ms)", "log10 T (s)"
    plot = Plot(names, names, height=4.2, sharex=True)
    table = tables.csv("durations", ["parameter"]).iloc[:-1]  # The last row is for many receptors.
    highest = table[table.parameter == "frame_interval"].log10_mfpt.max() + _ROOM
    whole, magnified = plot.panels
    for panel, shown in (whole, table), (magnified, table[table.log10_mfpt < highest]):
        panel.axes.set_xscale("log")
        for parameter, (label, index, marker) in _SERIES.items():
            rows = shown[shown.parameter == parameter]
            colour = style.colour(index)
            errors = rows.relative_error / LN_10
            series = label if panel is whole else f"{label}, magnified"
            panel.axes.plot(rows.time_ms, rows.log10_mfpt, color=colour, linewidth=0.6, zorder=1)
            panel.points(
                label, rows.time_ms, rows.log10_mfpt, errors, rows.method, colour, marker, series
            )
    whole.finish("", style.TIME_IN_SECONDS)
    magnified.finish("Frame interval, or time to stay clear (ms)", "The same, magnified", None)
    return plot
