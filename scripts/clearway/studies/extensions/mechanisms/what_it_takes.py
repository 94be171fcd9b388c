"""The mean time for one patch of the T cell with dilution, a barrier, partial clearing, oligomers
or a binding rate, beside the 5 s deadline.
"""

import math
from typing import Any

from matplotlib.ticker import MaxNLocator

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.theory import published

# Each panel's title, its x axis, and its curves with their labels.
_PANELS = (
    ("Dilution", "Dilution factor", {"dilution": "points", "sized_dilution": ""}),
    ("A barrier at the edge", "Barrier (kT)", {"barrier": "points", "sized_barrier": ""}),
    ("Partial clearing", "Molecules that may stay", {"at_most": "points", "sized_at_most": ""}),
    (
        "Fixed oligomers",
        "Molecules in an oligomer, $n$",
        {"oligomers": "with $D/n$", "nimble_oligomers": "with $D$"},
    ),
    (
        "The binding rate",
        "Binding rate (per s)",
        {"binding": "undiluted", "diluted_binding": "diluted"},
    ),
)


def draw(tables: Tables) -> Plot:
    names = ((axis.replace("$", ""), "log10 T (s)") for _, axis, _ in _PANELS)
    plot = Plot(*names, height=4.3, columns=3, sharey=True)
    points = tables.csv("mechanisms")
    enough = tables.csv("what_it_takes").set_index("key")
    deadline = published.T_CELL_DEADLINE_SECONDS
    colours = style.colour(0), style.colour(2)
    for letter, panel, (title, axis, curves) in zip("abcde", plot.panels, _PANELS, strict=True):
        if "binding" in curves:
            panel.axes.set_xscale("log")
        elif "barrier" not in curves:
            panel.axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        for (key, label), colour, marker in zip(curves.items(), colours, "os", strict=False):
            if (rows := points[points.key == key]).empty:
                continue
            if key.startswith("sized"):
                label = enough.mechanism[key].rpartition(" for ")[2]
            if key == "diluted_binding":
                label = enough.mechanism[key].rpartition(" a ")[2]
            series = key if letter in "abc" else label
            errors = rows.relative_error / LN_10
            panel.points(
                label, rows.value, rows.log10_mfpt, errors, rows.method, colour, marker, series
            )
            if not math.isnan(value := enough.value[key]):
                panel.axes.axvline(value, color=colour, linestyle=":", linewidth=0.8)
        panel.deadline(f"{deadline:g} s", deadline, key=False)
        panel.axes.set_title(f"({letter}) {title}", loc="left")
        panel.axes.set(xlabel=axis, ylabel="MFPT $T$ (s)" if letter in "ad" else "")
        place: Any = "center right" if "binding" in curves else "upper right"
        panel.axes.legend(loc=place, frameon=True, edgecolor="none", framealpha=1)
    last = plot.panels[0].axes
    style.label_as_powers_of_ten(last)  # the panels share it, so only once all are drawn
    dot: dict[str, Any] = {"marker": "o", "linestyle": "", "color": style.grey()}
    open_size = style.marker_size(style.OPEN_MARKER)
    handles = [
        *last.plot([], [], "--", color=style.colour(1), label=f"{deadline:g} s"),
        *last.plot([], [], ":", color=style.grey(), label="the amount that is enough"),
        *last.plot([], [], **dot, label="direct method"),
        *last.plot([], [], **dot, markerfacecolor="none", ms=open_size, label="rare method"),
    ]
    plot.figure.legend(
        handles=handles, loc="center", bbox_to_anchor=(0.85, 0.28), fontsize="medium"
    )
    return plot
