"""Drawing in clearway's style and saving a picture, whatever the user's own style is."""

import io
from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from clearway.errors import InputError
from clearway.files import atomic
from clearway.plotting import style

# With no date or version in it, the same figure gives the same file.
_METADATA = {".pdf": {"CreationDate": None}, ".png": {"Software": None}, ".svg": {"Date": None}}


def styled() -> AbstractContextManager[None]:
    """Return a context within which Matplotlib has the shared style."""
    return matplotlib.style.context(["default", style.SETTINGS])


def checked_ending(path: Path | str) -> Path:
    """Return a picture's path, or say why it names no format."""
    if Path(path).suffix.lower() not in _METADATA:
        raise InputError(f"{path}: is not a picture's name: end it with {', '.join(_METADATA)}")
    return Path(path).expanduser()


class Picture(Figure):
    """A figure that shows itself in a notebook, with no need of pyplot."""

    def save(self, path: Path | str) -> None:
        """Write the picture atomically, in the format that the file's name ends with."""
        path = checked_ending(path)
        ending = path.suffix.lower()
        with styled(), atomic(path) as scratch:
            self.savefig(scratch, format=ending[1:], metadata=_METADATA[ending])
        self.set_layout_engine("none")  # laying it out is a fifth of the work, so do it once

    def _repr_png_(self) -> bytes:
        with styled(), io.BytesIO() as file:
            self.savefig(file, format="png", dpi=150)
            return file.getvalue()
