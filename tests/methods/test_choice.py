"""Which estimator runs, and that what an answer says of it is true of its samples."""

import re
from importlib import import_module

import numpy as np
import pytest
from validation.small_set import SYSTEMS

import clearway
from clearway import System
from clearway.derived.steps import order_for
from clearway.methods.lockstep import lockstep_times
from clearway.methods.method import METHODS, SampleRange
from support import ROOT

ESTIMATORS = {
    estimator.estimator
    for method in METHODS.values()
    for estimator in import_module(f"clearway.methods.{method.module}").ESTIMATORS
}
COUNT = 200


def came_from_the_lanes(point, times):
    draws = SampleRange(point.stream_key(1), 0, COUNT)
    return np.array_equal(times, lockstep_times(point.system, draws))


# For each estimator: a case of the small set that gets it, and the mark on its samples.
MARKS = {
    "paper": ("paper 2D", lambda point, times: not came_from_the_lanes(point, times)),
    "lockstep": ("lockstep 2D", came_from_the_lanes),
    "whole waits": ("crowd 2D", lambda point, times: 0 < np.count_nonzero(times) < COUNT),
    "occupied starts": ("occupied starts", lambda point, times: times.all()),
    "strata": ("strata", lambda point, times: np.ptp(times[:, 1]) > 1),
    "shortened waits": ("sites by short samples", lambda point, t: t.max() == point.horizon),
    "trials from clear": ("slow binding", lambda point, times: not times[:, 1:].any()),
    "paired trials": ("rare 2D", lambda point, times: (times[:, 0] > times[:, 1]).any()),
    "clock": ("clock", lambda point, times: point.summarise(times).clock_error > 0),
}


@pytest.mark.parametrize("name", sorted(ESTIMATORS))
def test_samples_bear_the_mark_of_the_estimator_that_is_named(name):
    case, has_its_mark = MARKS[name]
    system, method = SYSTEMS[case]
    point = order_for(system, 0.06, method).point
    point = point.prepared(lambda part, precision: clearway.mfpt(part, precision=precision))
    times = point.draw(1, 0, COUNT)
    assert point.summarise(times).estimator == name
    assert has_its_mark(point, times)


def test_the_methods_page_has_a_row_for_each_estimator():
    page = (ROOT / "docs/extended-methods.md").read_text(encoding="utf-8")
    section = page.partition("## Which estimator runs")[2].partition("\n## ")[0]
    assert sorted(re.findall(r"^\| `([a-z ]+)` \|", section, re.M)) == sorted(ESTIMATORS)


@pytest.mark.parametrize(
    ("options", "estimator", "basis"),
    [
        ({"precision": 0.1}, "paired trials", "predicted to be the quickest"),
        ({"method": "direct", "samples": 40}, "lockstep", "direct was asked for"),
        ({"samples": 40}, "lockstep", "Trials would need 200"),
    ],
)
def test_the_json_answer_gives_the_estimator_and_the_reason(options, estimator, basis):
    values, _ = clearway.mfpt(System.from_occupancy(1, 11, 10), **options).answer()
    assert values["estimator"] == estimator
    assert basis in values["estimator_reason"]
