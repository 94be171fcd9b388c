"""The look that all figures share."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import get_font_names
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

COLUMN = 3.375  # inches: one column of Physical Review
# Okabe and Ito's palette, which stays distinct with any kind of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#666666"
MARKERS = {1: "o", 2: "D", 3: "s"}  # by dimension

TIME_IN_BOX_UNITS = r"Mean time $T$ ($L^2/D$)"
TIME_IN_REGION_UNITS = r"Mean time $T$ ($L_0^2/D$)"
OCCUPANCY = r"Mean occupancy $N_0$"
PARTICLES = r"Particles $N$"

_WIDE_FONTS = ("Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei")

SETTINGS = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 6.5,
    "legend.frameon": False,
    "legend.labelspacing": 0.35,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # journals refuse Type 3
}


def fonts_for_any_script() -> list[str]:
    """List Matplotlib's own font, and then the installed ones that have the glyphs it lacks."""
    installed = set(get_font_names())
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed)]


def colour(index: int) -> str:
    """Return the colour of the series with this index."""
    return COLOURS[index % len(COLOURS)]


def label_as_powers_of_ten(axes: Axes) -> None:
    """Make a y axis that holds log₁₀ values read as a log axis, which could not pass 1e308."""
    low, high = axes.get_ylim()
    if high - low < 2:
        low = math.floor(low)
        high = math.ceil(high)
    axes.yaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))
    if high - low < 9:
        decades = np.arange(math.floor(low), high)
        ticks = np.add.outer(decades, np.log10(np.arange(1, 10))).ravel()
        axes.yaxis.set_minor_locator(FixedLocator(list(ticks)))
    axes.set_ylim(low, high)
