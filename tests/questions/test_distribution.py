"""One distribution stands behind an answer: its mean, its survival function and its samples."""

from contextlib import suppress

import numpy as np
import pytest
from validation.one_distribution import answers, faults

import clearway
from clearway import InputError

PATCH = {"dim": 2, "radius": "100 nm", "diffusivity": "0.1 um^2/s"}
WITH_FRAMES = ("whole waits", "strata", "shortened waits", "trials from clear", "paired trials")
WITHOUT = (*WITH_FRAMES, "lockstep", "occupied starts", "clock", "paper")


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore")
def test_every_estimators_parts_agree_on_random_systems():
    unseen = {(name, False) for name in WITHOUT} | {(name, True) for name in WITH_FRAMES}
    for index, found in answers(seed=1):
        with suppress(InputError):  # A refusal is no fault, and does not count as a check.
            assert not list(faults(found)), index
            unseen.discard((found.estimator, bool(found.system.frame_interval)))
        if not unseen:
            break
        assert index < 300, unseen


def test_a_rare_slow_species_has_a_distribution_with_its_mean():
    slow = {"occupancy": 0.001, "diffusivity": "0 um^2/s", "off_rate": "1e-4/s"}
    cell = clearway.PhysicalSystem.parse(**PATCH, species=[{"occupancy": 8}, slow])
    found = clearway.mfpt(cell.system, precision=0.03)
    assert found.estimator == "clock"
    assert not list(faults(found))


def test_waits_of_a_few_frames_have_the_mean():
    system = {"dim": 3, "occupancy": 50, "barrier": 8, "start": "uniform", "frame_interval": 0.25}
    found = clearway.mfpt(system, precision=0.03)
    assert found.sample(100_000).mean() == pytest.approx(found.mfpt, rel=0.005)
    assert not list(faults(found))


def test_sampled_waits_go_back_in_with_their_unit():
    found = clearway.mfpt(PATCH | {"occupancy": 30}, precision=0.05)
    median = np.median(found.sample(20_000))
    assert found.survival(median, unit="s")[0] == pytest.approx(0.5, abs=0.015)
    assert found.chance_within(1000 * median, unit="ms")[0] == pytest.approx(0.5, abs=0.015)
    with pytest.warns(UserWarning, match='unit="s"'):
        found.survival(median)
    with pytest.raises(InputError, match="unit"):
        found.survival(median, unit="nm")
