"""What must hold for any system, on a few dozen that nobody picked."""

import math
from dataclasses import replace

import numpy as np
import pytest
from validation.random_systems import LARGEST_Z, check, forget, numbered_system, unseen_part

from clearway import mfpt
from clearway.methods.method import DIRECT
from clearway.methods.point import point_of
from clearway.methods.slow import chain

SEED, COUNT = 1, 36  # the first of those that `make validate` checks


def outcomes():
    return [check(SEED, index, seconds=0.1, budget=0.5) for index in range(COUNT)]


@pytest.mark.thorough
def test_nothing_is_far_off_without_a_warning():
    found = outcomes()
    scores = np.array([z for one in found for z in one.scores.values()])
    assert [one for one in found if one.worst > LARGEST_Z] == []
    assert len(scores) > 40
    assert abs(scores.mean()) < 0.6
    assert 0.6 < scores.std() < 1.4


@pytest.fixture
def without_slow_species(monkeypatch):
    monkeypatch.setattr(chain, "_SEPARATION", np.inf)
    monkeypatch.setattr("clearway.methods.point.log_shortest_time", lambda _: -np.inf)
    forget()
    yield
    forget()


@pytest.mark.thorough
def test_it_fails_if_slow_species_are_not_treated(without_slow_species):
    mixtures = (n for n in range(1000) if len(numbered_system(SEED, n)[0].kinds) > 1)
    assert any(check(SEED, index, 0.02, 0.1).worst > LARGEST_Z for index in mixtures)


@pytest.mark.thorough
def test_a_late_probability_of_a_clock_stays_within_the_bounds_that_give_its_error():
    outcome = check(1, 889, seconds=2)
    assert outcome.methods["auto"] == "slow"
    assert abs(outcome.bounded["chance by a time"]) < 4


@pytest.mark.thorough
def test_the_first_of_many_counts_a_long_wait_that_every_site_must_share():
    """Nearly all of this mean is from one case in 700,000, in which no site starts clear."""
    site, sites = numbered_system(1, 73)[0], 13
    waits = point_of(site, DIRECT).draw(1, 0, 400_000)[:, 0]
    clear = math.exp(site.log_start_chances[0])
    slow = np.sort(waits)[round(clear * len(waits)) :]
    held = np.random.default_rng(0).choice(slow, (100_000, sites)).min(axis=1).mean()
    expected = 1 / (sites * clear * site.binding_rate) + (1 - clear) ** sites * held
    found = mfpt(replace(site, sites=sites), precision=0.02)
    assert found.mfpt == pytest.approx(expected, rel=0.15)
    assert unseen_part(waits, sites) > 0.7
