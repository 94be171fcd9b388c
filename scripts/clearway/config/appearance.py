"""The keys that say how figures look and in which formats they are saved, and a style sheet."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator

from clearway.config.layers import Layer
from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import AnySetOf
from clearway.errors import InputError
from clearway.inputs import grammar
from clearway.inputs.encodings import decoded, first_bytes

FORMATS = ("eps", "jpeg", "jpg", "pdf", "png", "svg", "tif", "tiff")
_INCHES = {"cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27, "in": 1, "inch": 1, "inches": 1}
_NARROWEST, _WIDEST = 5, 30  # cm
_MAX_STYLE_BYTES = 100_000  # Matplotlib's own file of every setting has 45,000.
_UNUSED = {
    "figure.figsize": "the height in figure.figsize, since each figure has its own",
    "figure.subplot.": "the margins in figure.subplot, which are fitted to the text",
    "savefig.format": "savefig.format, whose place figures.formats takes",
}
_BEFORE_A_COMMENT = re.compile(r'(?:[^#"]|"[^"]*")*')


def _inches(width: str) -> float:
    number, unit = grammar.split(width) or (0, "")
    if problem := grammar.comma_problem(width):
        raise ValueError(f"{width!r} {problem}")
    if unit.lower() not in _INCHES:
        raise ValueError(f"{width[:40]!r} must be a length in cm, mm, in or pt, such as 12 cm")
    inches = number * _INCHES[unit.lower()]
    if not _NARROWEST <= round(2.54 * inches, 6) <= _WIDEST:
        raise ValueError(f"must be from {_NARROWEST} cm to {_WIDEST} cm, not {width}")
    return inches


def _unless_blank(given: Any) -> Any:
    return None if given is None or str(given).strip().lower() in ("", "none") else given


def _checked_width(given: Any) -> Any:
    if _unless_blank(given) is None:
        return None
    _inches(str(given))
    return str(given)


def _as_ending(given: Any) -> Any:
    return str(given).strip().lower().removeprefix(".")


def _check_setting(key: str, value: str) -> None:
    """Raise ValueError if Matplotlib would not take a setting, or our figures could not."""
    try:
        from matplotlib import RcParams  # slow to import
    except ImportError:  # under conda, only the jobs need have it
        return
    try:
        (setting,) = dict.values(RcParams({key: value}))
    except KeyError:
        raise ValueError(f"{key!r} is not one of Matplotlib's settings: correct it") from None
    if key == "text.usetex" and setting:
        raise ValueError("the labels are not written for text.usetex: use mathtext.fontset: cm")


def read_style_sheet(path: Path) -> dict[str, str]:
    """Read a Matplotlib style sheet whole. Matplotlib itself would skip a wrong line."""
    raw = first_bytes(path, _MAX_STYLE_BYTES + 1, str(path))
    if len(raw) > _MAX_STYLE_BYTES:
        raise InputError(f"{path}: is larger than 100 kB, which is the limit: name a style sheet")
    settings = {}
    for number, line in enumerate(decoded(raw, str(path))[0].split("\n"), 1):
        text = (_BEFORE_A_COMMENT.match(line) or [""])[0]
        key, colon, value = (part.strip() for part in text.partition(":"))
        if re.fullmatch('".*"', value):
            value = value[1:-1]
        try:
            if colon and not line[len(text) :].startswith('"'):
                _check_setting(key, value)
                settings[key] = value
            elif line.partition("#")[0].strip():
                raise ValueError("it is not KEY: VALUE, such as font.family: serif")
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    return settings


def _named_style(name: str) -> Path | None:
    """Return the file of a style that Matplotlib knows by name, if it knows this one."""
    try:
        import matplotlib  # slow to import
    except ImportError:  # under conda, only the jobs need have it
        return None
    if name == "default":  # Ours is laid over that already.
        return Path(os.devnull)
    folders = matplotlib.get_configdir(), matplotlib.get_data_path()
    files = (Path(folder, "stylelib", f"{name}.mplstyle") for folder in folders)
    return next(filter(Path.is_file, files), None)


class Appearance(Section):
    """How figures look. No table depends on these keys."""

    formats: AnySetOf[Annotated[Literal[FORMATS], BeforeValidator(_as_ending)]] = []  # type: ignore[valid-type]
    """Formats to write beside PNG and PDF."""
    width: Annotated[str | None, BeforeValidator(_checked_width)] = None
    """The width of a one-column figure, from `5 cm` to `30 cm`. The default is 3.375 in."""
    style: Annotated[str | list[str] | None, BeforeValidator(_unless_blank)] = None
    """Style sheets to lay over ours in turn: one or several, each a file or one of Matplotlib's
    names, such as `ggplot`. A path starts from where you run."""

    @property
    def style_files(self) -> dict[str, Path]:
        """The place in which to look for each style sheet, by its name as it was given."""
        names = [self.style] if isinstance(self.style, str) else self.style or []
        return {name: Path(os.path.expandvars(os.path.expanduser(name))) for name in names}

    def matplotlib_settings(self) -> dict[str, Any]:
        """Return the settings that the style sheets and the width lay over ours."""
        settings: dict[str, Any] = {}
        for name, path in self.style_files.items():
            settings |= read_style_sheet(path if path.is_file() else _named_style(name) or path)
        if self.width:
            settings["figure.figsize"] = [_inches(self.width)] * 2
        return settings

    def files(self, layers: Sequence[Layer]) -> dict[Path, str]:
        """Return the style sheets."""
        return dict.fromkeys(self.style_files.values(), "figures.style")

    def with_files_read(self, layers: Sequence[Layer]) -> Self:
        """Check the style sheets. The section keeps nothing of them."""
        with attribute_errors_to("figures", "style"):
            self.matplotlib_settings()
        return self

    def doubts(self) -> list[str]:
        """Name the settings in the user's own style sheets that our figures cannot follow."""
        found = []
        for path in filter(Path.is_file, self.style_files.values()):
            keys = read_style_sheet(path)
            unused = [
                what for start, what in _UNUSED.items() if any(k.startswith(start) for k in keys)
            ]
            if unused:
                found.append(f"{path} is used, but not for {' or for '.join(unused)}")
        return found
