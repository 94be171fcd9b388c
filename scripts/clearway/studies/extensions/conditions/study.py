"""A user's sheet of conditions, from the config's `conditions`.

See docs/sheets.md.
"""

from collections.abc import Iterator

from clearway.methods.point import Order
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.listed import planned_order, stored_answers
from clearway.questions.conditions.measure import answer_rows, conditions_of, joined
from clearway.questions.display import Row
from clearway.questions.sampling.many import Refusal, accepted
from clearway.studies.extensions.conditions.section import Conditions
from clearway.studies.parts import Study


def orders(study: Conditions) -> Iterator[Order | Refusal]:
    """Yield what to simulate for each row, or why it is left without an answer."""
    for asked in conditions_of(study.read, study.shared):
        limits = study.precision, study.seconds_per_point, study.most_seconds
        yield planned_order(asked.description.system, *limits, "raise conditions.most_seconds")


def _points(study: Conditions, _seed: int) -> Iterator[Order]:
    return iter(accepted(orders(study)))


def answer_conditions(samples: StoredSamples, study: Conditions, seed: int) -> list[Row]:
    """Return the sheet's rows with their answers, as `clearway conditions` would write them."""
    answers = stored_answers(samples, orders(study))
    return joined(study.read, answer_rows(study.read, study.shared, answers, seed))


ANALYSIS = Analysis(
    "answer_conditions", {"conditions": "conditions.csv"}, "study:answer_conditions"
)
STUDY = Study(
    sections={"conditions": Conditions},
    borrows=["seed"],
    points=_points,
    analyses=[ANALYSIS],
    chapter="Your sheet of conditions",
    is_combined=False,
    is_idle=lambda study, _seed: not study.read.rows,
    verbatim=["conditions.csv"],
)
