"""The two kinds of panel in a film: the particles in one frame, and the number inside."""

import math
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from clearway.formatting import DIMENSIONLESS
from clearway.plotting import style
from clearway.plotting.axes import as_text
from clearway.plotting.plot import Panel
from clearway.questions.film.footage import Footage
from clearway.questions.film.moves import Flags
from clearway.questions.film.tracks import Tracks

_REGION = "#F5B400"
_PALE = 0.42  # the strength of a particle's colour while it is outside
_DOTS_ACROSS = 55  # how many of the largest dots would span the view
_USUAL_COUNT = {1: 30, 2: 200, 3: 200}  # of particles in view. With more, the dots are smaller.


def time_unit_label(footage: Footage) -> str:
    """Return the unit of a film's clock, for an axis."""
    unit = footage.clock[1]
    return "$L_0^2/D$" if unit == DIMENSIONLESS else unit


def _length_unit(footage: Footage) -> tuple[str, float]:
    """Return the unit of length that suits a film, and L0 in that unit."""
    if not footage.scale.is_physical:
        return "$L_0$", 1.0
    length = footage.scale.length
    return ("nm", 1e9 * length) if length < 1e-6 else ("µm", 1e6 * length)


def _is_in_view(footage: Footage, tracks: Tracks) -> Flags:
    """Choose the particles to draw. In 3D those are in a slab as thick as the region."""
    limits = np.full(tracks.places.shape[1], 1.05 * footage.script.view)
    limits[2:] = max(species.radius for species in footage.script.system.kinds)
    return np.asarray((np.abs(tracks.places) <= limits).all(axis=1))


class Particles:
    """A panel that shows the particles in any one frame. In 1D they lie on a kymograph."""

    def __init__(self, panel: Panel, footage: Footage, inches: float) -> None:
        self.axes = panel.axes
        self.footage = footage
        system = footage.script.system
        self.unit, self.length = _length_unit(footage)
        view = footage.script.view * self.length
        self.axes.set_xlim(-view, view)
        if system.dim == 1:
            self._draw_kymograph()
        else:
            self._draw_plane(view)
        shown = np.count_nonzero(_is_in_view(footage, footage.tracks)) / footage.script.frames
        crowding = max(shown / _USUAL_COUNT[system.dim], 1) ** (1 / 2 if system.dim > 1 else 1)
        size = max(1.5 * 72 * inches / _DOTS_ACROSS / crowding, 1.2)
        self.dots = {
            (index, is_inside, is_trapped): self._dot(index, is_inside, is_trapped, size)
            for is_inside in (False, True)
            for index, species in enumerate(system.kinds)
            for is_trapped in {False, bool(species.trapped_share)}
        }

    def _dot(self, species: int, is_inside: bool, is_trapped: bool, size: float) -> Line2D:
        colour = style.colour(species)
        (dots,) = self.axes.plot(
            [],
            [],
            "X" if is_trapped else "o",
            markersize=size * (1.25 if is_trapped else 1),
            markerfacecolor=colour if is_inside else style.tint(colour, _PALE),
            markeredgecolor=style.ink(),
            markeredgewidth=size / 9 if is_inside else 0,
            zorder=4,
        )
        return dots

    def _regions(self) -> list[tuple[float, dict[str, Any]]]:
        """List the regions' radii from the largest, each with how it is drawn."""
        kinds = self.footage.script.system.kinds
        is_shared = len({species.radius for species in kinds}) == 1
        colours = {
            species.radius * self.length: style.ink() if is_shared else style.colour(index)
            for index, species in enumerate(kinds)
        }
        fill = {"facecolor": style.tint(_REGION, 0.2), "zorder": 0}
        return [(radius, fill | {"edgecolor": colours[radius]}) for radius in sorted(colours)[::-1]]

    def _draw_plane(self, view: float) -> None:
        axes = self.axes
        axes.set(ylim=(-view, view), aspect="equal", xticks=[], yticks=[])
        for radius, look in self._regions():
            axes.add_patch(Circle((0, 0), radius, **look))
        bar = 10.0 ** math.floor(math.log10(view) - 1e-9)
        bar *= max(factor for factor in (0.5, 1, 2, 5) if factor * bar < 0.6 * view)
        # The scale bar is below the panel, where no particle can hide it.
        below = axes.get_xaxis_transform()
        axes.plot(
            [-view, bar - view], [-0.045] * 2, color=style.ink(), transform=below, clip_on=False
        )
        axes.lines[-1].set(linewidth=2 * rcParams["lines.linewidth"], solid_capstyle="butt")
        label = f" {bar:g} {self.unit}"
        if self.footage.script.system.dim == 3:
            label += ", in projection"
        axes.text(bar - view, -0.05, label, transform=below, va="center", fontsize="small")

    def _draw_kymograph(self) -> None:
        axes, footage = self.axes, self.footage
        times = footage.clock[0]
        for radius, look in self._regions():
            axes.axvspan(-radius, radius, **look)
        tracks = footage.tracks
        tracks = tracks.where(
            np.isin(tracks.particle, tracks.particle[_is_in_view(footage, tracks)])
        )
        tracks = tracks.where(np.lexsort((tracks.frame, tracks.particle)))
        for index in range(len(footage.labels)):
            own = tracks.where(tracks.species == index)
            breaks = np.flatnonzero(np.diff(own.particle)) + 1
            x = np.insert(own.places[:, 0] * self.length, breaks, np.nan)
            y = np.insert(times[own.frame], breaks, np.nan)
            axes.plot(x, y, color=style.tint(style.colour(index), 0.7), linewidth=0.5, zorder=1)
        axes.set(ylim=(times[-1], times[0]), xlabel=f"Position ({self.unit})")
        axes.set_ylabel(f"Time ({time_unit_label(footage)})")

    def show(self, index: int) -> list[Artist]:
        """Put the dots where the particles are in a frame, and return them."""
        tracks = self.footage.frame(index)
        tracks = tracks.where(_is_in_view(self.footage, tracks))
        x, *others = tracks.places.T * self.length
        y = others[0] if others else np.full(len(x), self.footage.clock[0][index])
        for (species, is_inside, is_trapped), dots in self.dots.items():
            chosen = (tracks.species == species) & (tracks.is_inside == is_inside)
            chosen &= tracks.is_trapped == is_trapped
            dots.set_data(x[chosen], y[chosen])
        return list(self.dots.values())


def add_key(axes: Axes, footage: Footage, place: Any = "outside lower center") -> None:
    """Add a legend to a figure, for the species and the states that its dots can have."""
    system = footage.script.system

    def dot(label: str, colour: str, marker: str = "o", edge: str = "none") -> Line2D:
        size = style.marker_size(1.5)
        look: dict[str, Any] = {
            "markerfacecolor": colour,
            "markeredgecolor": edge,
            "markersize": size,
        }
        return Line2D([], [], linestyle="", marker=marker, label=label, **look)

    is_mixture = len(system.kinds) > 1
    plain = style.grey() if is_mixture else style.colour(0)
    entries = [dot("inside", plain, edge=style.ink()), dot("outside", style.tint(plain, _PALE))]
    if system.has_trapping:
        entries.append(dot("trapped", plain, "X"))
    if is_mixture:
        entries += [dot(label, style.colour(index)) for index, label in enumerate(footage.labels)]
    labels = [str(entry.get_label()) for entry in entries]
    legend = axes.figure.legend(
        entries, labels, loc=place, ncols=min(len(entries), 5), columnspacing=1
    )
    for text in legend.get_texts():
        text.set(**as_text())


def draw_count(panel: Panel, footage: Footage) -> Line2D:
    """Draw the number inside against time, with its mean, and return this film's own line."""
    axes = panel.axes
    system = footage.script.system
    times = footage.clock[0]
    usual = system.mean_inside
    panel.curve("usual number", times[[0, -1]], [usual, usual], style.grey(), ":")
    panel.curve("mean of such films", times, footage.mean_counts, style.grey(), "--")
    if system.at_most:
        level = [system.at_most] * 2
        panel.curve("counts as clear", times[[0, -1]], level, style.colour(1), "-.")
    panel.curve("this film", times, footage.counts, style.ink())
    line = axes.lines[-1]
    line.set(drawstyle="steps-mid", zorder=3, clip_on=False)
    axes.set(xlim=(times[0], times[-1]), ylim=(0, 1.4 * max(usual, footage.counts.max(), 1)))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    label = f"Time from the clear moment ({time_unit_label(footage)})"
    panel.finish(label, "Number inside", "upper center", ncols=2, columnspacing=1)
    return line
