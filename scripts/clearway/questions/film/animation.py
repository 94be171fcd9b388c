"""A film as an animation. What does not move is drawn once, and each frame is drawn over it."""

import io
import shutil
import subprocess
from pathlib import Path
from typing import Any, cast

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Rectangle
from PIL import Image

from clearway.errors import InputError
from clearway.files import atomic
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.questions.film.footage import Footage
from clearway.questions.film.scene import Particles, add_key, draw_count, time_unit_label

FRAME_MILLISECONDS = 80
PAUSE = 16  # times as long as that, for which the clear moment is shown
_INCHES = 6.4, 3.6
_DOTS_AN_INCH = {".gif": 150, ".mp4": 300}  # which gives 960 × 540, and 1920 × 1080
_COLOURS = 24  # for one species. A GIF grows with each shade at the edge of a dot.
_COLOURS_A_SPECIES = 12
_SETTINGS: Any = {"font.size": 9.5, "lines.linewidth": 1.2}
# The panels' left, bottom, width and height, as fractions of the picture.
_PLANE = 0.035, 0.17, 0.405, 0.72
_KYMOGRAPH = 0.11, 0.22, 0.345, 0.67
_COUNT = 0.54, 0.22, 0.43, 0.67


class _Stage:
    """A figure with all that stays still drawn, and the artists that change with each frame."""

    def __init__(self, footage: Footage, dpi: int) -> None:
        self.footage = footage
        self.is_kymograph = footage.script.system.dim == 1
        plot = Plot(("", ""), ("", ""))
        self.figure = figure = plot.figure
        figure.set(size_inches=_INCHES, dpi=dpi, layout_engine="none")
        left, right = plot.panels
        left.axes.set_position(_KYMOGRAPH if self.is_kymograph else _PLANE)
        right.axes.set_position(_COUNT)
        self.particles = Particles(left, footage, _PLANE[2] * _INCHES[0])
        self.line = draw_count(right, footage)
        self.line.set_data([], [])
        add_key(left.axes, footage, "lower center")
        (self.now,) = right.axes.plot([], [], "o", color=style.ink(), markersize=5, clip_on=False)
        # These are aligned on the right, so that their units stay put as their digits change.
        large: dict[str, Any] = {"fontsize": "x-large", "color": style.ink(), "ha": "right"}
        self.clock = figure.text(0.32, 0.92, "", **large)
        self.count = figure.text(0.85, 0.92, "", **large)
        # This pales the part of a kymograph that is still to come.
        self.veil = Rectangle(
            (0, 0), 1, 0, color=left.axes.get_facecolor(), alpha=0.75, linewidth=0
        )
        self.veil.set(transform=left.axes.transAxes, figure=figure)
        self.canvas = cast(Any, FigureCanvasAgg(figure))
        self.canvas.draw()
        self.background = self.canvas.copy_from_bbox(figure.bbox)

    def picture(self, index: int) -> Image.Image:
        """Draw one frame."""
        footage = self.footage
        times, counts = footage.clock[0], footage.counts
        is_clear = counts[index] <= footage.script.system.at_most
        self.clock.set_text(f"{footage.time_text(index)} {time_unit_label(footage)}")
        self.count.set_text(f"{'Clear: ' if is_clear else ''}{counts[index]:,} inside")
        self.count.set_color(style.colour(1) if is_clear else style.ink())
        self.line.set_data(times[: index + 1], counts[: index + 1])
        self.now.set_data(times[index : index + 1], counts[index : index + 1])
        self.veil.set_height(1 - index / (len(times) - 1))
        moving: list[Artist] = [self.veil] if self.is_kymograph else []
        moving += [*self.particles.show(index), self.line, self.now, self.clock, self.count]
        self.canvas.restore_region(self.background)
        for artist in moving:
            self.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")


def _palette(footage: Footage, samples: list[Image.Image]) -> Image.Image:
    """Choose a few colours for all the frames, so that what is still does not flicker."""
    sheet = Image.fromarray(np.vstack([np.asarray(sample) for sample in samples]))
    colours = _COLOURS + _COLOURS_A_SPECIES * (len(footage.labels) - 1)
    return sheet.quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=2)


def gif_bytes(footage: Footage) -> bytes:
    """Return the animation as a GIF, which pauses at the clear moment and then loops."""
    with rc_context(_SETTINGS):
        stage = _Stage(footage, _DOTS_AN_INCH[".gif"])
        palette = _palette(footage, [stage.picture(index) for index in (0, footage.middle)])
        pictures = map(stage.picture, range(footage.script.frames))
        frames = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures]
    durations = [FRAME_MILLISECONDS] * len(frames)
    durations[footage.middle] *= PAUSE
    with io.BytesIO() as file:
        frames[0].save(
            file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
        )
        return file.getvalue()


def check_ffmpeg(path: Path) -> str:
    """Return the program that writes an MP4 file, or say that it is missing."""
    if not (program := shutil.which("ffmpeg")):
        raise InputError(f"{path}: needs the program ffmpeg: install that, or write a .gif")
    return program


def _write_mp4(footage: Footage, path: Path, scratch: Path) -> None:
    dpi = _DOTS_AN_INCH[".mp4"]
    size = "x".join(str(round(dpi * inches)) for inches in _INCHES)
    command = [check_ffmpeg(path), "-loglevel", "error", "-y", "-f", "rawvideo"]
    command += ["-pixel_format", "rgb24", "-video_size", size]
    command += ["-framerate", str(1000 / FRAME_MILLISECONDS), "-i", "-"]
    # Slides and browsers play H.264 in this pixel format, and little else.
    command += ["-c:v", "libx264", "-pix_fmt", "yuv420p", "-f", "mp4", f"file:{scratch}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as encoder:
        assert encoder.stdin
        try:
            with rc_context(_SETTINGS):
                stage = _Stage(footage, dpi)
                for index in range(footage.script.frames):
                    repeats = PAUSE if index == footage.middle else 1
                    encoder.stdin.write(stage.picture(index).tobytes() * repeats)
        except BrokenPipeError:  # It has stopped, and says why below.
            pass
        _, complaint = encoder.communicate()
    if encoder.returncode:
        reason = complaint.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"{path}: ffmpeg failed ({reason}): write a .gif instead")


def write_animation(footage: Footage, path: Path) -> None:
    """Write a film atomically, as GIF or MP4 by its name, in the present style."""
    with atomic(path) as scratch:
        if path.suffix.lower() == ".mp4":
            _write_mp4(footage, path, scratch)
        else:
            scratch.write_bytes(gif_bytes(footage))
