"""The `Film` that `film` returns, and its wording."""

import base64
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from clearway.errors import InputError
from clearway.formatting import format_number, rough_time_text
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.questions.display import Answer, Readable, with_origin
from clearway.questions.film.footage import Footage
from clearway.questions.film.script import time_to_refill
from clearway.questions.system_wording import described, duration_text

if TYPE_CHECKING:
    import pandas as pd

ANIMATIONS = (".gif", ".mp4")
STILLS = (".png", ".pdf", ".svg")


def checked_name(path: Path | str) -> Path:
    """Return the path of a film's file, or say why it cannot be written."""
    ending = Path(path).suffix.lower()
    if ending not in (*ANIMATIONS, *STILLS):
        raise InputError(
            f"{path}: is not a film's name: end it with {' or '.join(ANIMATIONS)}, or for the "
            f"still figure with {', '.join(STILLS)}"
        )
    if ending == ".mp4":
        from clearway.questions.film.animation import check_ffmpeg  # slow to import

        check_ffmpeg(Path(path))
    return Path(path).expanduser()


@dataclass(frozen=True, repr=False)
class Film(Readable):
    """The particles around a moment at which the region is clear, as `film` returns them.

    A notebook plays it, and printing it gives what `clearway film` would say.

    Attributes
    ----------
    times : numpy.ndarray
        Each frame's time, which is 0 in the middle. It is in seconds if the system has units, and
        else in L0²/D.
    counts : numpy.ndarray
        The number of particles inside, in each frame.
    tracks : pandas.DataFrame
        A row for each particle in each frame, as trackpy takes them.
    seed : int
        The seed with which it was drawn.
    """

    footage: Footage
    description: Description = field(compare=False)
    seed: int

    def __repr__(self) -> str:
        return f"Film({self.footage.script.system!r}, frames={len(self.times)}, seed={self.seed})"

    @property
    def times(self) -> NDArray[np.float64]:
        """Each frame's time, in seconds if the system has units."""
        return self.footage.script.times * self.footage.scale.time

    @property
    def counts(self) -> NDArray[np.int64]:
        """The number of particles inside, in each frame."""
        return self.footage.counts

    @cached_property
    def tracks(self) -> "pd.DataFrame":
        """The columns frame, time, particle, species, x, y, z and inside, and any `trapped`.

        Places are from the region's centre, in µm if the system has units and else in L0. An axis
        that the system lacks is 0. Every particle that could come into view has its whole track.
        """
        import pandas as pd  # slow to import

        tracks, scale = self.footage.tracks, self.footage.scale
        places = np.pad(tracks.places, ((0, 0), (0, 3 - tracks.places.shape[1])))
        x, y, z = places.T * (1e6 * scale.length if scale.is_physical else 1.0)
        columns = {
            "frame": tracks.frame,
            "time": self.times[tracks.frame],
            "particle": tracks.particle,
            "species": np.array(self.footage.labels, object)[tracks.species],
            "x": x,
            "y": y,
            "z": z,
            "inside": tracks.is_inside,
        }
        if self.footage.script.system.has_trapping:
            columns["trapped"] = tracks.is_trapped
        return pd.DataFrame(columns)

    def answer(self) -> Answer:
        """Return what `clearway film` would say, as a mapping and as labelled lines."""
        return with_origin(film_answer(self.footage, self.description), self.seed)

    def save(self, path: Path | str) -> None:
        """Write the animation, or the still figure.

        Parameters
        ----------
        path : str or Path
            A GIF, or an MP4 file if ffmpeg is installed. PNG, PDF and SVG get the still figure.
        """
        from clearway.plotting.pictures import styled  # these are slow to import
        from clearway.questions.film.animation import write_animation

        path = checked_name(path)
        if path.suffix.lower() in STILLS:
            self.plot(path)
            return
        with styled():
            write_animation(self.footage, path)

    def plot(self, path: Path | str | None = None, *, ax: Any = None) -> Any:
        """Draw the still figure: three frames, or in 1D a kymograph, and the number inside.

        Parameters
        ----------
        path : str or Path, optional
            A PNG, PDF or SVG file in which to save the figure.
        ax : matplotlib.axes.Axes, optional
            Your own axes, on which to draw just the clear moment, or in 1D the kymograph.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from clearway.plotting.pictures import drawn  # these are slow to import
        from clearway.questions.film.plot import draw_one_panel, draw_still

        def draw() -> Any:
            return draw_still(self.footage) if ax is None else draw_one_panel(self.footage, ax)

        return drawn(lambda: draw().figure, path, self.seed, ax)

    def _repr_html_(self) -> str:
        from clearway.plotting.pictures import styled  # these are slow to import
        from clearway.questions.film.animation import gif_bytes

        with styled():
            encoded = base64.b64encode(gif_bytes(self.footage)).decode()
        picture = (
            f'<img width="720" alt="A film of a clearing" src="data:image/gif;base64,{encoded}">'
        )
        return picture + super()._repr_html_()


def film_answer(footage: Footage, description: Description) -> Answer:
    """Return what `clearway film` says."""
    script = footage.script
    system = script.system
    physical = PhysicalSystem.of(description)
    scale = footage.scale.time
    particles = len(np.unique(footage.tracks.particle))
    usual = format_number(system.mean_inside)
    values = {"frames": script.frames, "duration": script.duration * scale, "particles": particles}
    lines = {
        "Film": f"{script.frames:,} frames over {duration_text(script.duration, physical)}, "
        f"{duration_text(script.interval, physical)} apart, of the {particles:,} particles that "
        "could come into view",
        "Time 0": f"a clear moment picked at random, which need not be the first; "
        f"{footage.counts[footage.middle]:,} inside, where {usual} is usual",
    }
    if not system.at_most:
        half = values["half_time"] = time_to_refill(system, 0.5) * scale
        text = rough_time_text(half, bool(physical))
        lines["On average"] = f"half of the usual number is inside {text} before that, and after"
    # A film is of one site, and is the same whatever ends the wait.
    return values, lines | described(system.one_site.at_first_clearing, physical, description)[1]
