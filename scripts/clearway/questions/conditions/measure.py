"""The mean time for each row of a sheet."""

from collections.abc import Iterable, Iterator, Sequence

from clearway.derived.sites.first_of import ALMOST_SURELY
from clearway.formatting import DIMENSIONLESS, format_mean_time
from clearway.inputs.sheets.answer_columns import (
    ANSWER_COLUMNS,
    NO_ANSWER,
    PROBABILITY_COLUMNS,
    column_for,
)
from clearway.inputs.sheets.rows import Condition, condition
from clearway.inputs.sheets.sheet import Sheet
from clearway.methods.measurement import Measurement
from clearway.questions.display import Row
from clearway.questions.sampling import many
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler


def _in_words(found: Measurement, values: Row, in_seconds: bool) -> str:
    if values.get("clear_at_start", 0) > ALMOST_SURELY:
        return "almost surely 0"
    words = format_mean_time(values, in_seconds)
    if not in_seconds:
        words += f", in {DIMENSIONLESS}"
    return f"at most {words}" if found.is_upper_bound else words


def _answer_columns(asked: Condition, answer: Measurement | many.Refusal, seed: int) -> Row:
    """Return one row's answer, by the names of our columns."""
    scale = asked.description.scale
    row: Row = {"time_unit": "s" if scale.is_physical else DIMENSIONLESS, "seed": seed}
    if isinstance(answer, many.Refusal):
        return row | {"answer": NO_ANSWER, "method": "", "warning": answer.reason}
    values = answer.as_dict(scale.time)
    row |= values | {"answer": _in_words(answer, values, scale.is_physical)}
    if asked.deadline is not None:
        time = scale.duration(asked.deadline, "the deadline") / scale.time
        row |= zip(PROBABILITY_COLUMNS, answer.distribution.chance_within(time), strict=True)
    return row


def conditions_of(sheet: Sheet, shared: Condition) -> Iterator[Condition]:
    """Yield what each row of a sheet asks about."""
    return (condition(row.values, shared) for row in sheet.rows)


def answer_rows(
    sheet: Sheet, shared: Condition, answers: Iterable[Measurement | many.Refusal], seed: int
) -> Iterator[Row]:
    """Yield our columns for each row of a sheet."""
    has_deadline = any(asked.deadline is not None for asked in conditions_of(sheet, shared))
    names = ANSWER_COLUMNS + PROBABILITY_COLUMNS if has_deadline else ANSWER_COLUMNS
    for asked, answer in zip(conditions_of(sheet, shared), answers, strict=True):
        columns = _answer_columns(asked, answer, seed)
        yield {name: columns.get(name) for name in names}


def beside(headings: Sequence[object], answer: Row) -> Row:
    """Return our columns, with a prefix on any whose name the user has taken."""
    return {column_for(name, headings): value for name, value in answer.items()}


def joined(sheet: Sheet, answers: Iterable[Row]) -> list[Row]:
    """Return a sheet's rows, with the user's own columns and then ours."""
    return [
        dict(zip(sheet.headings, row.cells, strict=True)) | beside(sheet.headings, answer)
        for row, answer in zip(sheet.rows, answers, strict=True)
    ]


def measure_conditions(sheet: Sheet, shared: Condition, goal: Goal, sampler: Sampler) -> list[Row]:
    """Measure each row with a budget of its own, and return our columns."""
    systems = (asked.description.system for asked in conditions_of(sheet, shared))
    orders = (many.order_for(system, goal, sampler) for system in systems)
    answers = many.sampled_answers(orders, sampler, len(sheet.rows))
    return list(answer_rows(sheet, shared, answers, sampler.seed))
