"""The study conditions: a point for each row of a user's sheet, and what is made from them."""

from collections.abc import Iterator

from clearway.methods.order import Order
from clearway.pipeline.analysis import Analysis
from clearway.pipeline.listed import planned_order
from clearway.questions.conditions.measure import conditions_of
from clearway.questions.sampling.many import Refusal, accepted
from clearway.studies.extensions.conditions.section import Conditions
from clearway.studies.parts import Study


def orders(study: Conditions) -> Iterator[Order | Refusal]:
    """Yield what to simulate for each row, or why it is left without an answer."""
    for asked in conditions_of(study.read, study.shared):
        yield planned_order(
            asked.description.system,
            study.precision,
            study.seconds_per_point,
            study.most_seconds,
            "raise conditions.most_seconds",
        )


def _points(study: Conditions, _seed: int) -> Iterator[Order]:
    return iter(accepted(orders(study)))


ANALYSIS = Analysis("answer_conditions", {"conditions": "conditions.csv"}, "answer_conditions")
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
