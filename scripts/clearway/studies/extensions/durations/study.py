"""The T cell's wait for a clear frame of a camera, and for a patch that must stay clear.

See "Frames" and "A region that must stay clear" in docs/extended-methods.md.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, Fraction, SetOf
from clearway.derived.steps import affordable_order
from clearway.errors import InputError
from clearway.methods.measurement import Measurement
from clearway.methods.point import Order
from clearway.model.specification import DURATIONS
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.studies.parts import Figure, Study

_KEPT = (
    "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error", "model_error", "warning",
)  # fmt: skip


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


def _row(parameter: str, time: float, estimate: Measurement) -> Row:
    values = estimate.as_dict(TIME_SCALE)
    place = {"parameter": parameter, "time_ms": time, "sites": estimate.system.sites}
    return place | {column: values[column] for column in _KEPT}


def time_by_duration(samples: StoredSamples, study: Durations, contact: ManySites) -> list[Row]:
    """Return a row for each parameter and time. The last is for the first of many receptors."""
    placed = orders(study)
    rows = [_row(*place, stored_answer(samples, order)) for place, order in placed.items()]
    quoted = placed["clear_for", study.clear_for]
    assert quoted.asked
    many = quoted._replace(asked=contact.at_any_receptor(quoted.asked))
    return [*rows, _row("clear_for", study.clear_for, stored_answer(samples, many))]


_HEADING = "Brief clearings, and what a camera sees"
ANALYSIS = Analysis("weigh_durations", {"durations": "durations.csv"}, "study:time_by_duration")
STUDY = Study(
    sections={"durations": Durations},
    borrows=["many_sites"],
    points=lambda study, _: orders(study).values(),
    analyses=[ANALYSIS],
    text_columns=["parameter"],
    figures=[
        Figure("new_durations", "Frames, and a time to stay clear", _HEADING, ["durations.csv"])
    ],
    chapter=_HEADING,
    has_summary=True,
    is_combined=False,
    optional=True,
    extras="the wait for a clear frame, and for a patch that must stay clear",
)
