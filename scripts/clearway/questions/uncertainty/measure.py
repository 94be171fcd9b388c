"""How far the mean time may lie from its middle value, given how rough the inputs are."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.derived.steps import log_answer_guess, simulated_system
from clearway.errors import InputError
from clearway.formatting import DIMENSIONLESS, LN_10, exp_or_none, join_warnings
from clearway.inputs.units import Quantity
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.portable import significant
from clearway.questions.display import Row
from clearway.questions.sampling import many
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler
from clearway.questions.uncertainty import statistics
from clearway.questions.uncertainty.draws import Draws
from clearway.questions.uncertainty.statistics import LOG10_OF_ZERO, Waits

DRAW_PRECISION = 0.1  # Draws usually differ by orders of magnitude, so each needs no more.
QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
_ENOUGH_DRAWS = 64  # With fewer, only a draw or two lies beyond each end of the range.
_MOST_GUESSED = 0.5  # the fraction of the draws that may be too costly to simulate
_GUESS_ERROR = 0.7  # of ln T, for a draw that was not simulated


class _Outcome(NamedTuple):
    """What is kept of one draw's answer, with its time in L0²/D."""

    log_time: float
    sampling_error: float
    model_error: float
    probability: float | None
    method: str  # which is empty if the time is only a guess
    warning: str


def _outcome(
    system: System, answer: Measurement | many.Refusal, deadline: float | None
) -> _Outcome:
    if isinstance(answer, Measurement):
        probability = None if deadline is None else answer.distribution.chance_within(deadline)[0]
        errors = answer.sampling_error, answer.model_error
        return _Outcome(answer.log_mfpt, *errors, probability, answer.method, answer.warning)
    log_time = log_answer_guess(system)
    probability = None
    if deadline is not None:
        probability = -math.expm1(-math.exp(min(math.log(deadline) - log_time, 100)))
    return _Outcome(log_time, 0.0, _GUESS_ERROR, probability, "", answer.reason)


def _outcomes(
    draws: Draws,
    answers: Iterable[tuple[System, Measurement | many.Refusal]],
    deadline: Quantity | None,
) -> list[_Outcome]:
    """Give each draw the answer for its system."""
    places: dict[System, list[int]] = {}
    for index, description in enumerate(draws.descriptions):
        places.setdefault(description.system, []).append(index)
    found = {}
    for system, answer in answers:
        for index in places[system]:
            scale = draws.descriptions[index].scale
            time = (
                None if deadline is None else scale.duration(deadline, "the deadline") / scale.time
            )
            found[index] = _outcome(system, answer, time)
    return [found[index] for index in range(len(found))]


def _log10_times(draws: Draws, outcomes: Sequence[_Outcome]) -> Array:
    """Return log₁₀ of each draw's mean time, which is in seconds if the system has units."""
    scales = [description.scale.time for description in draws.descriptions]
    logs = (np.array([outcome.log_time for outcome in outcomes]) + np.log(scales)) / LN_10
    return np.asarray(np.maximum(logs, LOG10_OF_ZERO))


def _known(log10: float) -> float | None:
    """Return a logarithm, or None if it is that of a wait of 0."""
    return float(log10) if log10 > LOG10_OF_ZERO / 1e3 else None


def _if_the_guesses_are_wrong(logs: Array, is_guessed: Array) -> Row:
    """Return how far each quantile would move if every guessed draw were far shorter, or longer."""
    values = {}
    for name, fraction in QUANTILES.items():
        for side, extreme in (("least", LOG10_OF_ZERO), ("most", -LOG10_OF_ZERO)):
            moved = statistics.quantile(np.where(is_guessed, extreme, logs), fraction)
            is_bounded = abs(moved) < -LOG10_OF_ZERO / 1e3
            values[f"log10_{name}_{side}"] = float(moved) if is_bounded else None
    return values


def _by_the_deadline(waits: Waits, outcomes: Sequence[_Outcome], deadline: float) -> Row:
    """Return the fraction of draws whose mean time meets a deadline, and the mean probability."""
    level = math.log10(deadline)
    meets = (waits.logs <= level).astype(float)
    probabilities = np.array([outcome.probability for outcome in outcomes], float)
    # An exponential wait's probability changes by this much for each unit of log₁₀ T.
    slopes = -LN_10 * (1 - probabilities) * np.log1p(-np.minimum(probabilities, 1 - 1e-12))
    from_simulation = statistics.shared_error(waits, slopes / len(slopes))
    return {
        "deadline": deadline,
        "share_within_deadline": float(meets.mean()),
        "share_within_deadline_stderr": max(statistics.error_of_mean(meets), 0.5 / len(meets)),
        "chance_by_deadline": float(probabilities.mean()),
        "chance_stderr": math.hypot(statistics.error_of_mean(probabilities), from_simulation),
    }


def _warning(draws: Draws, outcomes: Sequence[_Outcome], logs: Array) -> str:
    warnings = list(draws.uncertain.doubts)
    if len(outcomes) < _ENOUGH_DRAWS:
        warnings.append(f"{len(outcomes)} draws are too few to trust the range: use more")
    # A draw far below the range would be there whatever its own error.
    floor = statistics.quantile(logs, QUANTILES["low"]) - 1
    own = [o.warning for o, log in zip(outcomes, logs, strict=True) if o.method and log > floor]
    if doubts := Counter(filter(None, own)):
        commonest = doubts.most_common(1)[0][0]
        warnings.append(f"{doubts.total()} of the draws have a warning, such as: {commonest}")
    return join_warnings(warnings)


def _summary(draws: Draws, outcomes: Sequence[_Outcome], deadline: Quantity | None) -> Row:
    scale = draws.descriptions[0].scale
    logs = _log10_times(draws, outcomes)
    groups: dict[System, int] = {}
    simulated = [simulated_system(description.system) for description in draws.descriptions]
    waits = Waits(
        logs,
        np.array([outcome.sampling_error for outcome in outcomes]) / LN_10,
        np.array([outcome.model_error for outcome in outcomes]) / LN_10,
        np.array([groups.setdefault(system, len(groups)) for system in simulated]),
    )
    values: Row = {"draws": len(logs), "time_unit": "s" if scale.is_physical else DIMENSIONLESS}
    levels = np.array(list(QUANTILES.values()))
    quantiles = map(_known, statistics.quantile(logs, levels))
    errors = statistics.quantile_errors(waits, draws.points, levels)
    for name, value, error in zip(QUANTILES, quantiles, errors, strict=True):
        values |= {f"log10_{name}": value, f"log10_{name}_stderr": None if value is None else error}
    if deadline is not None:
        values |= _by_the_deadline(waits, outcomes, scale.duration(deadline, "the deadline"))
    is_guessed = np.array([not outcome.method for outcome in outcomes])
    values["too_costly"] = int(is_guessed.sum())
    if is_guessed.any():
        values |= _if_the_guesses_are_wrong(logs, is_guessed)
    fractions = statistics.variance_fractions(draws.points, logs)
    inputs = [
        {"parameter": each.parameter, "reading": each.spread.reading, "share": fraction}
        for each, fraction in zip(draws.uncertain.inputs, fractions, strict=True)
    ]
    values["inputs"] = sorted(inputs, key=lambda each: -significant(float(each["share"]), 6))
    return values | {"warning": _warning(draws, outcomes, logs)}


def _rows(draws: Draws, outcomes: Sequence[_Outcome], seed: int) -> list[Row]:
    """Return a row for each draw, whose first columns can be read as a sheet of conditions."""
    headings = [
        f"{each.parameter} ({re.sub('^/', '1/', unit)})"
        if (unit := each.spread.unit)
        else each.parameter
        for each in draws.uncertain.inputs
    ]
    is_physical = draws.descriptions[0].scale.is_physical
    rows = []
    for index, (outcome, log10) in enumerate(
        zip(outcomes, _log10_times(draws, outcomes), strict=True)
    ):
        row: Row = {"draw": index + 1} | dict(zip(headings, draws.numbers[index], strict=True))
        row |= {
            "mfpt": exp_or_none(log10 * LN_10),
            "relative_error": math.hypot(outcome.sampling_error, outcome.model_error),
            "time_unit": "s" if is_physical else DIMENSIONLESS,
            "log10_mfpt": _known(log10),
            "method": outcome.method or "guess",
            "warning": outcome.warning,
            "seed": seed,
        }
        if outcome.probability is not None:
            row["chance_by_deadline"] = outcome.probability
        rows.append(row)
    return rows


def summarised(
    draws: Draws,
    answers: Iterable[Measurement | many.Refusal],
    deadline: Quantity | None,
    seed: int,
) -> tuple[Row, list[Row]]:
    """Return the summary and each draw's row, given an answer for each of the distinct systems."""
    outcomes = _outcomes(draws, zip(draws.systems, answers, strict=True), deadline)
    return _summary(draws, outcomes, deadline), _rows(draws, outcomes, seed)


def check_enough_are_simulated(draws: Draws, planned: Sequence[object]) -> None:
    """Refuse draws of which most would only be guessed. `planned` is for each distinct system."""
    by_system = dict(zip(draws.systems, planned, strict=True))
    each = [by_system[description.system] for description in draws.descriptions]
    reasons = [plan.reason for plan in each if isinstance(plan, many.Refusal)]
    if len(reasons) > _MOST_GUESSED * len(each):
        count = f"{len(reasons)} of the {len(each)} draws"
        raise InputError(f"{count} cannot be simulated. For the first, {reasons[0]}")


def measure_uncertainty(
    draws: Draws, deadline: Quantity | None, goal: Goal, sampler: Sampler
) -> tuple[Row, list[Row]]:
    """Measure each draw within one budget. Return the summary, and a row for each draw."""
    if deadline is not None:
        draws.descriptions[0].scale.duration(deadline, "the deadline")
    precisions = draws.precisions(goal.precision or DRAW_PRECISION)
    seconds = min(many.SECONDS_EACH, sampler.budget / len(precisions) / 2)
    orders = [
        many.order_for(system, replace(goal, precision=None), sampler, seconds, precision)
        for system, precision in precisions.items()
    ]
    orders = many.cheapest_within(orders, sampler.budget)
    check_enough_are_simulated(draws, orders)
    answers = many.sampled_answers(many.sharing(orders, sampler.budget), sampler, len(orders))
    return summarised(draws, answers, deadline, sampler.seed)
