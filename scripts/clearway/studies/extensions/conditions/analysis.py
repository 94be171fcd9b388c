"""tables/conditions.csv: the user's own columns, and the answer for each row."""

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answers
from clearway.questions.conditions.measure import answer_rows, joined
from clearway.questions.display import Row
from clearway.studies.extensions.conditions.section import Conditions
from clearway.studies.extensions.conditions.study import orders


def answer_conditions(samples: StoredSamples, study: Conditions, seed: int) -> list[Row]:
    """Return the sheet's rows with their answers, as `clearway conditions` would write them."""
    answers = stored_answers(samples, orders(study))
    return joined(study.read, answer_rows(study.read, study.shared, answers, seed))
