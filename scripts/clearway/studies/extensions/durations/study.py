"""The study durations: its config section, its points, and what is made from them."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from clearway.config.sections import Fraction, Section, attribute_errors_to
from clearway.config.values import NUMBER, SetOf
from clearway.derived.steps import affordable_order
from clearway.errors import InputError
from clearway.methods.order import Order
from clearway.model.specification import DURATIONS
from clearway.pipeline.analysis import Analysis
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.studies.parts import Figure, Study


class Durations(Section):
    """The paper's T cell, if it is seen in frames, or if its patch must stay clear for a time."""

    times: SetOf[Annotated[float, Field(ge=1e-6, le=1e3), NUMBER]] = [
        0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100,
    ]  # fmt: skip
    """In ms. Each is a frame interval, and up to 400 a time to stay clear too."""
    clear_for: Annotated[float, Field(ge=1e-6, le=100), NUMBER] = 1.0
    """The time to stay clear that the report quotes, in ms. It is illustrative."""
    precision: Fraction = 0.015
    """The relative error of sampling to aim for at each."""


def orders(study: Durations) -> dict[tuple[str, float], Order]:
    """Order the T cell with each parameter at each time in ms, where the model allows it."""
    cells = {}
    for parameter in DURATIONS:
        for time in sorted({*study.times, study.clear_for}):
            change: dict[str, Any] = {parameter: 1e-3 * time / TIME_SCALE}
            with suppress(InputError):
                cells[parameter, time] = replace(T_CELL, **change)
    with attribute_errors_to("durations", "times"):
        return {place: affordable_order(cell, study.precision) for place, cell in cells.items()}


_HEADING = "Brief clearings, and what a camera sees"
ANALYSIS = Analysis("weigh_durations", {"durations": "durations.csv"}, "time_by_duration")
STUDY = Study(
    sections={"durations": Durations},
    borrows=["many_sites"],
    points=lambda study, _: orders(study).values(),
    analyses=[ANALYSIS],
    text_columns=["parameter"],
    figures=[
        Figure(
            "new_durations",
            "Frames, and a time to stay clear",
            _HEADING,
            ["durations.csv"],
            shows="The T cell's mean time against a camera's frame interval, and against the time "
            "for which the patch must stay clear. The second is an approximation.",
        )
    ],
    chapter=_HEADING,
    has_summary=True,
    is_combined=False,
    optional=True,
    extras="the wait for a clear frame, and for a patch that must stay clear",
)
