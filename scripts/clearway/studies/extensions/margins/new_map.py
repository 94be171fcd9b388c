"""One patch's mean time in colour, with the paper's T cell. The wait is 5 s on the lines: for one
patch, for the first of many receptors, and for a hole anywhere.
"""

import math

import numpy as np
import pandas as pd
from matplotlib import rcParams

from clearway.formatting import LN_10
from clearway.pipeline.tables import Tables
from clearway.plotting.axes import ParameterAxis
from clearway.plotting.plot import Plot
from clearway.questions.sweep.map_plot import Field, draw_colours, draw_level
from clearway.theory import published

_DASHES = {"patch": "-", "sites": "--", "anywhere": ":"}


def _field(rows: pd.DataFrame) -> Field:
    x = ParameterAxis.of("radius", list(rows.radius_nm.unique()), "nm")
    y = ParameterAxis.of("density", list(rows.density_per_um2.unique()), "/um^2")
    logs = np.where(rows.mfpt == 0, -np.inf, rows.log10_mfpt)
    return Field(x, y, logs.reshape(len(x.places), len(y.places)))


def draw(tables: Tables) -> Plot:
    table = tables.csv("map", ["question"])
    plot = Plot(("radius (nm)", "density (per µm²)"), height=3.3)
    (panel,) = plot.panels
    patch = table[table.key == "patch"]
    times = {
        "log10 T (s)": patch.log10_mfpt.to_numpy(),
        "error": patch.relative_error.to_numpy() / LN_10,
    }
    panel.record("one patch", patch.radius_nm, patch.density_per_um2, **times)
    draw_colours(plot, _field(patch), in_seconds=True, label="Mean first-passage time, one patch")

    deadline = published.T_CELL_DEADLINE_SECONDS
    for key, dashes in _DASHES.items():
        rows = table[table.key == key]
        label = f"{deadline:g} s for {rows.question.iloc[0]}"
        draw_level(panel, _field(rows), deadline, label, dashes)

    radius = 1e9 * published.T_CELL_RADIUS
    density = published.T_CELL_OCCUPANCY / (math.pi * (radius / 1000) ** 2)
    panel.record("the paper's T cell", [radius], [density])
    panel.axes.plot(radius, density, "w*", mec="black", markersize=9, label="the paper's T cell")
    small = 0.75 * rcParams["font.size"]
    plot.figure.legend(loc="outside lower center", ncols=2, columnspacing=0.8, fontsize=small)
    return plot
