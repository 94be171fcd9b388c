"""Drawing in clearway's style and saving a picture, whatever the user's own style is."""

import io
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from clearway import __version__
from clearway.errors import InputError
from clearway.files import atomic
from clearway.plotting import style
from clearway.plotting.fitting import wrap_labels

# With no date or version in it, the same figure gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None},
    ".png": {"Software": None},
    ".svg": {"Date": None},
}
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def styled(overlay: Mapping[str, Any] | None = None) -> Iterator[None]:
    """Give Matplotlib our style within a block, under a user's own settings.

    Its settings are the whole process's. Two threads that overlapped would restore each other's.
    """
    with _ONE_AT_A_TIME:
        settings, shapes = style.with_overlay(overlay or {})
        token = style.SHEETS_SHAPES.set(shapes)
        try:
            with matplotlib.style.context(["default", settings]):
                yield
        finally:
            style.SHEETS_SHAPES.reset(token)


def checked_ending(path: Path | str) -> Path:
    """Return a picture's path, or say why it names no format."""
    if Path(path).suffix.lower() not in _METADATA:
        raise InputError(f"{path}: is not a picture's name: end it with {', '.join(_METADATA)}")
    return Path(path).expanduser()


def origin(seed: int) -> dict[str, str]:
    """Return the notes by which a saved picture says how to draw it again."""
    return {"Creator": f"clearway {__version__}, with the seed {seed}"}


class Picture(Figure):
    """A figure that shows itself in a notebook, with no need of pyplot."""

    def write(self, path: Path, notes: Mapping[str, str] | None = None) -> None:
        """Write the picture atomically, in the present style, in the format that its name has.

        `notes` go in the file's metadata. PDF and SVG take "Creator", and PNG takes any key.
        """
        ending = path.suffix.lower()
        options: dict[str, Any] = {}
        if ending in _METADATA:
            options["metadata"] = {**_METADATA[ending], **(notes or {})}
        elif ending in (".tif", ".tiff"):
            options["pil_kwargs"] = {"compression": "tiff_lzw"}
        with atomic(path) as scratch:
            self.savefig(scratch, format=ending[1:], **options)
        self.set_layout_engine("none")  # laying it out is a fifth of the work, so do it once

    def save(self, path: Path | str, notes: Mapping[str, str] | None = None) -> None:
        """Write the picture as PNG, PDF or SVG, in our style."""
        with styled():
            self.write(checked_ending(path), notes)

    def _repr_png_(self) -> bytes:
        with styled(), io.BytesIO() as file:
            self.savefig(file, format="png", dpi=150)
            return file.getvalue()


def drawn(
    draw: Callable[[], Figure], path: Path | str | None, seed: int, axes: Axes | None = None
) -> Figure:
    """Draw a result's figure, and save it if there is a path.

    If `draw` uses a user's own `axes`, the style is the user's too.
    """
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(f"`ax` must be one pair of Matplotlib's axes, not {type(axes).__name__}")
    file = None if path is None else checked_ending(path)
    with styled() if axes is None else nullcontext():
        figure = draw()
        if axes is not None:
            wrap_labels(axes)
        if file and isinstance(figure, Picture):
            figure.write(file, origin(seed))
        elif file:
            with atomic(file) as scratch:
                figure.savefig(scratch, format=file.suffix[1:].lower(), metadata=origin(seed))
    return figure
