"""A film of the T cell's patch around a moment at which it is empty.

See "A film of a clearing" in docs/extended-methods.md.
"""

from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, WHOLE
from clearway.questions.film.script import DEFAULT_FRAMES, MOST_FRAMES, script_for
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.studies.parts import Figure, Study


class Filming(Section):
    """A film of the paper's T cell, around a moment at which its patch is empty."""

    duration: Annotated[float, Field(ge=1e-3, le=1e4), NUMBER] = 100.0
    """The whole film's length, in ms."""
    frames: Annotated[int, Field(ge=3, le=MOST_FRAMES), WHOLE] = int(DEFAULT_FRAMES)
    """An odd number. The middle one is the clear moment."""


def _check(study: Filming, _seed: int) -> None:
    with attribute_errors_to("film", "frames"):
        script_for(T_CELL, 1e-3 * study.duration / TIME_SCALE, study.frames, TIME_SCALE)


_HEADING = "What a clearing looks like"
STUDY = Study(
    sections={"film": Filming},
    borrows=["seed"],
    check=_check,
    figures=[
        Figure(
            "new_film",
            "The T cell's patch as it clears",
            _HEADING,
            stems=lambda study, seed: {"new_film": f"{study.duration!r} {study.frames} {seed}"},
            is_animated=True,
        )
    ],
    chapter=_HEADING,
    optional=True,
)
