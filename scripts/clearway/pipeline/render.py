"""Drawing one of the workflow's figures, and saving it with its data."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from clearway.files import write_text
from clearway.pipeline.tables import csv_text
from clearway.plotting.fitting import fit_text
from clearway.plotting.pictures import styled
from clearway.plotting.plot import COLUMNS, Plot

_MISSING_FONT = re.compile(r"Font family \[?'(.*?)'\]? not found|were found: (.*)")
_MORE_ROOM = "give the figure more width, or the style a smaller font"


@contextmanager
def _noting_fonts(problems: list[str]) -> Iterator[None]:
    """Note each font or letter that is missing. Matplotlib would say so for each piece of text."""

    def note(record: logging.LogRecord) -> bool:
        if missing := _MISSING_FONT.search(record.getMessage()):
            problems.append(
                f"the font {missing[1] or missing[2]} is not installed, so another is used"
            )
        return not missing

    log = logging.getLogger("matplotlib.font_manager")
    log.addFilter(note)
    with warnings.catch_warnings(record=True) as caught:
        yield
    log.removeFilter(note)
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        if text.startswith("Glyph"):
            problems.append("some letters are missing from the font")
        elif "constrained_layout" in text:
            problems.append(f"the text leaves no room for the axes: {_MORE_ROOM}")
        else:
            warnings.warn(text, stacklevel=1)


def render(
    draw: Callable[[], Plot],
    pictures: Sequence[Path],
    data: Path,
    overlay: Mapping[str, Any] | None = None,
) -> list[str]:
    """Call `draw` in our style, under any `overlay`, and save the picture and what it plots.

    It returns what is wrong with the picture's text, if anything is.
    """
    problems: list[str] = []
    with styled(overlay), _noting_fonts(problems):
        plot = draw()
        if overlay:  # Our own style is known to fit, and looking takes a fifth of the time.
            problems += [f"{problem}: {_MORE_ROOM}" for problem in fit_text(plot.figure)]
        for path in pictures:
            if plot.animate and path.suffix == ".gif":
                plot.animate(path)
            else:
                plot.figure.write(path)
    write_text(data, csv_text(plot.data().to_dict("records"), first=COLUMNS))
    return list(dict.fromkeys(problems))
