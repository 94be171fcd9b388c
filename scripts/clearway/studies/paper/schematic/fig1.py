"""Particles diffuse in a box until the region at its centre is empty for the first time. This is an
illustration, and not data.
"""

import numpy as np
from matplotlib.patches import Circle

from clearway.methods.uniforms import uniform_rows
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Plot

_HALF_WIDTH = 2.5
_PARTICLES = 80


def draw(_: Tables) -> Plot:
    """Draw two states from equilibrium, of which the second is given that the region is empty."""
    plot = Plot(("x/L0", "y/L0"), ("x/L0", "y/L0"), height=2.0, across=True)
    edge = style.colour(4)
    for panel, title, least in zip(plot.panels, ("Occupied", "Cleared"), (0, 1), strict=True):
        places = _HALF_WIDTH * (2 * uniform_rows([least, 0], 0, 4 * _PARTICLES, 2) - 1)
        x, y = places[np.hypot(*places.T) >= least][:_PARTICLES].T
        panel.record(title, x, y)
        axes = panel.axes
        limits = (-_HALF_WIDTH, _HALF_WIDTH)
        axes.add_patch(Circle((0, 0), 1, facecolor=style.tint(edge, 0.3), edgecolor=edge))
        axes.plot(x, y, "o", color=style.ink(), markersize=style.marker_size(0.7))
        axes.set(xlim=limits, ylim=limits, aspect="equal", title=title, yticks=[])
        axes.set_xticks([-_HALF_WIDTH, 0, _HALF_WIDTH], ["$-L$", "0", "$L$"])
        axes.tick_params(top=False)
    cleared = plot.panels[1].axes
    arrow = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
    cleared.annotate("", (1, 0), (0, 0), arrowprops=arrow)
    cleared.text(0.4, 0.15, "$L_0$", ha="center")
    return plot
