"""The Python API: what it takes, and what it says of its own answers."""

import math
import re
from itertools import count

import numpy as np
import pint
import pytest

import clearway
from clearway import InputError, System
from clearway.methods import budget as cost
from clearway.methods.choice import choose_point
from clearway.methods.measurement import CurvePoint
from clearway.methods.point import Point
from clearway.questions.sampling.drawing import Meter
from clearway.questions.threshold.crossing import OCCUPANCY
from clearway.tuning.guess import log_time_guess


@pytest.mark.parametrize("system", [System(1, 6, 2), System(1, 40, 2)], ids=["direct", "rare"])
def test_several_times_give_several_probabilities(system):
    found = clearway.mfpt(system, samples=300)
    times = np.array([[0, 0.3], [1.3, math.inf]]) * found.mfpt
    chances, errors = found.chance_within(times.tolist())
    for index in np.ndindex(2, 2):
        assert (chances[index], errors[index]) == found.chance_within(times[index])
    assert chances.ravel() == pytest.approx([0, 0.26, 0.73, 1], abs=0.07)
    for time in (5 * pint.UnitRegistry().s, math.nan, "soon"):
        with pytest.raises(InputError, match="must be a number in L0²/D"):
            found.chance_within(time)


def test_a_probability_is_right_when_the_rate_alone_would_underflow():
    found = clearway.mfpt(System.from_occupancy(2, 760), samples=2000)
    chance, error = found.chance_within(1e300)
    assert math.log(chance) == pytest.approx(math.log(1e300) - found.log_mfpt, abs=1e-6)
    assert error / chance == pytest.approx(found.relative_error, rel=1e-3)


def test_answers_keep_the_warnings_of_their_estimates(monkeypatch):
    assert "too few" in clearway.threshold(3, 33.3, 1e-3, precision=0.5).warning
    monkeypatch.setattr(cost, "check_budget", lambda *_: None)  # as if the cost were misjudged
    assert "budget ran out" in clearway.capacitance(3, precision=1e-3, budget=0.1).warning


def test_so_does_the_time_for_clearing(monkeypatch):
    system, usual = System(1, 8, 2, binding_rate=10), Point.summarise

    def doubting(point, times):
        return usual(point, times).with_warning("" if point.system.binding_rate else "take care")

    monkeypatch.setattr(Point, "summarise", doubting)
    assert clearway.mfpt(system, samples=100).warning == "in the time for clearing, take care"


@pytest.mark.thorough
@pytest.mark.parametrize("system", [System(2, 14119, 33.3), System(1, 60, 2)], ids=["many", "none"])
def test_a_misjudged_cost_stops_at_the_budget(system, monkeypatch):
    """The clock is a surrogate that gains a second at each look, so nothing here is timed."""
    looks = count()
    monkeypatch.setattr(Meter, "read", lambda _: next(looks))
    monkeypatch.setattr(cost, "check_budget", lambda *_: None)
    try:
        found = clearway.mfpt(system, "direct", samples=10**7, budget=20)
    except InputError as error:  # a kernel was halted in the middle of its first samples
        found = error
    assert re.search("budget .*ran out", str(found))
    assert next(looks) <= 1.25 * 20


@pytest.mark.parametrize("budget", [0.011, 0.0126, 0.02])
def test_with_no_precision_it_takes_what_the_budget_buys(budget, monkeypatch):
    monkeypatch.setattr(Meter, "read", lambda _: 0.0)  # as on a machine that is quick enough
    system = System.from_occupancy(1, 7)
    each = choose_point(system, 0.01).seconds_per_sample
    assert 0.8 * budget < each * clearway.mfpt(system, budget=budget).samples <= budget


@pytest.mark.parametrize("seconds", [2.04, 2.0001, 30])
def test_a_refusal_shows_a_cost_above_its_budget(seconds):
    with pytest.raises(InputError) as caught:
        cost.check_budget(seconds, 2, "raise it")
    predicted, budget = map(float, re.findall(r"([\d.]+) s\b", str(caught.value)))
    assert predicted > budget == 2


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("bracket", [(0.2, 1), (1, 4), (4, 9), (8, 9), (5, 30), (20, 200)])
def test_a_thresholds_error_covers_its_interpolation(dim, bracket):
    def reading(occupancy):
        system = System.from_occupancy(dim, occupancy)
        return CurvePoint(system.occupancy, log_time_guess(system), 0.0)

    truth = reading(math.sqrt(math.prod(bracket)))
    found = OCCUPANCY.first_crossing([*map(reading, bracket)], math.exp(truth.log_mfpt))
    assert abs(found.at - truth.at) < 2 * found.stderr
