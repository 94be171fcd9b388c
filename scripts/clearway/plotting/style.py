"""The look that all figures share."""

import math
from collections.abc import Mapping
from contextvars import ContextVar
from typing import Any

import numpy as np
from matplotlib import RcParams, rcParams
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.font_manager import get_font_names
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

COLUMN = 3.375  # inches: one column of Physical Review
OPEN_MARKER = 1.3  # An open marker needs to be larger than a filled one.
# Okabe and Ito's palette, which stays distinct with any kind of colour blindness, and two of Tol's.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#999933")
MARKERS = {1: "o", 2: "D", 3: "s"}  # by dimension
# What tells series apart without colour, once a style sheet's own shapes have been used.
_SHAPES = {"marker": [*"os^vDP<>Xph"], "linestyle": ["-", "--", "-.", ":"]}
SHEETS_SHAPES: ContextVar[Mapping[str, list[Any]]] = ContextVar("shapes")

TIME_IN_BOX_UNITS = r"Mean first-passage time $T$ ($L^2/D$)"
TIME_IN_REGION_UNITS = r"Mean first-passage time $T$ ($L_0^2/D$)"
TIME_IN_SECONDS = "Mean first-passage time $T$ (s)"
FIT_AT_BETA_2 = r"(fit with $\beta$ = 2)"  # which is not the κ of the fit in which β is free
OCCUPANCY = r"Mean occupancy $N_0$"
PARTICLES = r"Particles $N$"

_WIDE_FONTS = ("Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei")

_SETTINGS: dict[str, Any] = {
    "figure.figsize": (COLUMN, COLUMN),  # of which only the width is used
    "axes.prop_cycle": f"cycler(color={list(_COLOURS)})",
    "font.size": 8,
    "axes.titlesize": "medium",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.handlelength": 1.7,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.35,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "clearway",  # so that the same figure gives the same file
}
# The legends that stand outside their axes need this layout, which leaves no margin to trim.
# To trim would change the width.
_LAYOUT = {"figure.constrained_layout.use": True, "figure.autolayout": False, "savefig.bbox": None}


def _fonts_for(given: RcParams) -> dict[str, Any]:
    """Return what goes with a style sheet's font: symbols to match, and a fallback."""
    first = given["font.family"][0]
    is_serif = first in ("serif", "cmr10", *rcParams["font.serif"])
    settings: dict[str, Any] = {"mathtext.fontset": "dejavuserif"} if is_serif else {}
    if "cmr10" in (first, *given.get("font.serif", [])[:1]):  # which has no minus sign
        settings = {"mathtext.fontset": "cm", "axes.formatter.use_mathtext": True}
    families = [*given["font.family"], "DejaVu Serif" if is_serif else "DejaVu Sans"]
    return settings | dict(given) | {"font.family": families}


def with_overlay(overlay: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Return our settings for Matplotlib under a user's own, and the shapes that those cycle."""
    given = RcParams(overlay)
    settings = _SETTINGS | (_fonts_for(given) if "font.family" in given else dict(given)) | _LAYOUT
    if "figure.dpi" in given and "savefig.dpi" not in given:
        settings["savefig.dpi"] = given["figure.dpi"]
    cycled = given["axes.prop_cycle"].by_key() if "axes.prop_cycle" in given else {}
    # Matplotlib would put a cycled marker on every curve, so each figure gives the shapes out.
    settings["axes.prop_cycle"] = cycler(color=cycled.get("color", _COLOURS))
    return settings, cycled


def unused_shape(kind: str, wanted: Any, used: list[Any]) -> Any:
    """Return a marker or a line style that no other series has: `wanted`, if that is free."""
    from_sheet = SHEETS_SHAPES.get({}).get(kind, [])
    choices = [*from_sheet, wanted] if kind == "marker" else [wanted, *from_sheet]
    free = (shape for shape in [*choices, *_SHAPES[kind]] if shape not in [*used, "", "None"])
    return next(free, wanted)


def figure_size(columns: int, height: float) -> tuple[float, float]:
    """Return the size in inches of a figure that has this height at our own width and font."""
    width = rcParams["figure.figsize"][0]
    # A narrow figure keeps its height, since its text is no smaller.
    growth = max(width / COLUMN, math.sqrt(rcParams["font.size"] / _SETTINGS["font.size"]), 1)
    return columns * width, height * growth


def marker_size(factor: float) -> float:
    """Return a multiple of the style's size of a marker."""
    return float(factor * rcParams["lines.markersize"])


def fonts_for_any_script() -> list[str]:
    """List the style's fonts, and then the installed ones that have the glyphs it lacks."""
    installed = set(get_font_names())
    return [
        *rcParams["font.family"],
        "DejaVu Sans",
        *(name for name in _WIDE_FONTS if name in installed),
    ]


def colour(index: int) -> str:
    """Return the colour of the series with this index."""
    colours = rcParams["axes.prop_cycle"].by_key().get("color", _COLOURS)
    return to_hex(colours[index % len(colours)])


def ink() -> str:
    """Return the colour of text, which is black unless the style is dark."""
    return to_hex(rcParams["text.color"])


def tint(shade: str, strength: float = 0.25) -> str:
    """Return a colour faded into the background. It is opaque, since EPS has no transparency."""
    *ground, opacity = to_rgba(rcParams["axes.facecolor"])
    mixed = strength * np.array(to_rgb(shade)) + (1 - strength) * np.array(ground if opacity else 1)
    return to_hex(tuple(mixed))


def grey() -> str:
    """Return the colour of what is only a guide."""
    return tint(ink(), 0.6)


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
