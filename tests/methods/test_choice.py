"""Which estimator runs, and that an answer says so."""

import doctest
import re
from importlib import import_module

import pytest
from validation.small_set import SYSTEMS

import clearway
from clearway import System
from clearway.derived.steps import request_for
from clearway.methods.choice import estimator_of
from support import ROOT

EXPECTED = {
    "paper 2D": "paper",
    "lockstep 2D": "lockstep",
    "occupied starts": "occupied starts",
    "crowd 2D": "whole waits",
    "strata": "strata",
    "sites by short samples": "shortened waits",
    "slow binding": "trials from clear",
    "rare 2D": "paired trials",
    "clock": "clock",
}


@pytest.mark.parametrize(("case", "expected"), EXPECTED.items())
def test_each_kind_of_system_gets_its_estimator(case, expected):
    system, method = SYSTEMS[case]
    point = request_for(system, 0.06, method).point
    assert estimator_of(point.method, point.outlook).name == expected


def test_the_methods_page_has_a_row_for_each_estimator():
    page = (ROOT / "docs/extended-methods.md").read_text(encoding="utf-8")
    section = page.partition("## Which estimator runs")[2].partition("\n## ")[0]
    assert sorted(re.findall(r"^\| `([a-z ]+)` \|", section, re.M)) == sorted(EXPECTED.values())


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


def test_the_examples_in_the_public_docstrings_run():
    modules = {getattr(clearway, name).__module__ for name in clearway.__all__}
    public = {name: getattr(clearway, name) for name in clearway.__all__}
    results = [doctest.testmod(import_module(name), extraglobs=public) for name in sorted(modules)]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
