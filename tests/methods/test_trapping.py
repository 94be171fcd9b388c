"""Particles that are trapped for a while: against references, exact means and the two limits."""

import json
import math

import numba
import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm
from validation import plain_simulator
from validation.random_systems import LARGEST_Z, check, decades, limit_of_trapping, z_score
from validation.references import known

import clearway
from clearway import InputError, Species, System
from clearway.kernels.crowd import trapping
from clearway.kernels.crowd.world import Kind
from clearway.kernels.simd import WIDTH, streams
from clearway.kernels.simd.lanes import full, store
from clearway.model import limits
from clearway.model.trapping import TrappedMotion
from support import agrees, ask, read_rows

ROWS = known("trapped")
KEY = np.array([5, 6, 7, 8], np.uint64) * np.uint64(0x1234567890ABCDE)
CELL = ["--dim", 2, "--radius", "100nm", "--diffusivity", "0.1 um^2/s"]
TRAPPED = {"trapped_share": 0.3, "trapped_time": 1}


def measured(system, method="auto", precision=0.013):
    found = clearway.mfpt(system, method, precision=precision)
    assert not found.warning
    return found.mfpt, found.stderr


@pytest.mark.parametrize("row", ROWS, ids=range(2, 2 + len(ROWS)))
@pytest.mark.partly_thorough
def test_it_matches_the_reference(row):
    assert agrees(*measured(row.system), row.mfpt, row.stderr)


@pytest.mark.parametrize("row", [ROWS[3], ROWS[9]], ids=["1D", "2D"])
def test_trials_match_the_reference(row):
    assert agrees(*measured(row.system, "rare"), row.mfpt, row.stderr)


@pytest.mark.long
def test_trials_match_every_row_where_they_give_no_warning():
    trusted = 0
    for row in ROWS:
        found = clearway.mfpt(row.system, "rare", precision=0.025)
        if not found.warning:
            assert abs(found.mfpt - row.mfpt) < 4 * math.hypot(found.stderr, row.stderr), row
            trusted += 1
    assert trusted >= len(ROWS) / 2


@pytest.mark.xdist_group("plain")
def test_a_mixture_with_binding_matches_the_plain_simulator():
    slowed = Species(12, trapped_share=0.6, trapped_time=0.3, trapped_diffusivity=0.05)
    species = [slowed, Species(6, 2, 0.8, **TRAPPED), Species(8.5, 0.3, 1.2, off_rate=2)]
    system = System.from_species(2, species, 2, at_most=3, binding_rate=20)
    assert agrees(*measured(system, "direct", 0.008), *plain_simulator.simulate(system, 6000))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.partly_thorough
def test_it_tends_to_its_limits(seed):
    _, near, limit = limit_of_trapping(1 + seed % 3, np.random.default_rng(seed))
    assert abs(z_score(*(clearway.mfpt(each, precision=0.02) for each in (near, limit)))) < 4


@pytest.mark.thorough
def test_nothing_is_far_off_in_systems_that_nobody_picked():
    found = [check(2, index, seconds=0.1, budget=0.3, feature="trapping") for index in range(16)]
    assert [one for one in found if one.worst > LARGEST_Z] == []
    assert sum(len(one.scores) for one in found) >= 10


def drawn_motion(rng):
    """Any motion that is accepted, and a time in which it switches from 0.01 to 10,000 times."""
    odds = decades(rng, 0.02, limits.MOST_TRAPPED / (1 - limits.MOST_TRAPPED))
    stay = decades(rng, limits.SHORTEST_DWELL, limits.LONGEST_DWELL)
    slower = rng.choice([0, decades(rng, 1e-6, 1)])
    motion = TrappedMotion(1.0, fraction=odds / (1 + odds), dwell_time=stay, trapped_pace=slower)
    return motion, (stay + motion.free_time) * decades(rng, 0.01, 1e4)


def rates(motion, eigenvalue):
    """The matrix whose exponential gives the mean of exp(-λ u), from and to each state."""
    catching, releasing = 1 / motion.free_time, 1 / motion.dwell_time
    switching = np.array([[-catching, catching], [releasing, -releasing]])
    return switching - eigenvalue * np.diag([motion.pace, motion.trapped_pace])


@pytest.mark.parametrize("seed", range(30))
def test_means_over_paths_match_a_matrix_exponential(seed):
    motion, time = drawn_motion(np.random.default_rng(seed))
    eigenvalue = 1 / (motion.mean_pace * time)
    matrix = rates(motion, eigenvalue)
    exact = [1 - motion.fraction, motion.fraction] @ expm(matrix * time) @ np.ones(2)
    ours = motion.average(lambda own: np.exp(-eigenvalue * own), np.array([time]))
    assert ours[0] == pytest.approx(exact, abs=1e-3)  # ten times the error of its table
    assert motion.decay_rate(eigenvalue) == pytest.approx(-np.linalg.eigvals(matrix).max())


@numba.njit
def converted(target, state, kind, is_own_time, stream):
    streams.seed_sample(stream, KEY, 0)
    out = np.empty((2, 40_000))
    for block in range(0, out.shape[1], WIDTH):
        total, after = trapping.convert(full(target), full(state), kind, is_own_time, stream)
        store(out, 0, block, total)
        store(out, 1, block, after)
    return out


def kind_of(motion):
    own = {
        "stay": motion.dwell_time,
        "free_time": motion.free_time,
        "trapped_pace": motion.trapped_pace,
    }
    return Kind(
        **dict.fromkeys(Kind._fields, 1.0) | {key: float(value) for key, value in own.items()}
    )


@pytest.mark.xdist_group("converted")
@pytest.mark.parametrize("seed", range(30))
def test_the_kernel_draws_own_times_and_states_with_their_exact_distribution(seed):
    motion, time = drawn_motion(np.random.default_rng(seed))
    start = seed % 2
    state = (trapping.FREE, trapping.TRAPPED)[start]
    own, after = converted(time, state, kind_of(motion), False, streams.new_stream())
    # These two give the mean and the spread of u, and the probability of each state.
    for eigenvalue in np.array([0.3, 3]) / (motion.mean_pace * time):
        exact = expm(rates(motion, eigenvalue) * time)[start]
        weights = np.exp(-eigenvalue * own)
        for drawn, mean in ((weights, exact.sum()), (weights * (after > trapping.FREE), exact[1])):
            assert abs(drawn.mean() - mean) < 4.5 * drawn.std() / 200 + 1e-4 * mean + 1e-9


@pytest.mark.xdist_group("converted")
@pytest.mark.parametrize("seed", range(10))
def test_a_hop_lasts_as_long_as_a_walk_through_each_period_takes(seed):
    rng = np.random.default_rng(seed)
    motion, _ = drawn_motion(rng)
    target = motion.mean_pace * (motion.dwell_time + motion.free_time) * decades(rng, 0.1, 200)
    start = seed % 2
    state = (trapping.FREE, trapping.TRAPPED)[start]
    times, _ = converted(target, state, kind_of(motion), True, streams.new_stream())
    kind = np.array([1, 1, 1, 0, 0, motion.fraction, motion.dwell_time, motion.trapped_pace])
    plain_simulator.seed(seed)
    walked = [
        plain_simulator.switch_until(kind, start == 1, math.inf, target)[0] for _ in range(10_000)
    ]
    # Those that never switch take one time exactly, but for its last digits.
    samples = (np.round(np.log(each), 8) for each in (times, walked))
    assert stats.ks_2samp(*samples, method="asymp").pvalue > 1e-4


def one_particle(share, stay):
    """One particle on a line, and its exact mean time."""
    # It starts inside half of the time, and then needs 1/3 of own time on average.
    exact = 0.5 * (1 / 3 / (1 - share) + share * stay)
    return System(1, 1, 2, trapped_share=share, trapped_time=stay), exact


def test_rare_long_dwells_that_carry_the_mean_are_measured():
    system, exact = one_particle(0.01, 1000)
    assert agrees(*measured(system, precision=0.018), exact)


def test_rare_long_dwells_are_in_the_error_even_if_no_sample_meets_one():
    system, exact = one_particle(1e-4, 1e5)
    found = clearway.mfpt(system, samples=1000)
    assert found.mfpt < exact / 10
    assert found.relative_error > 1


def test_long_dwells_that_cost_too_much_point_to_a_stuck_species():
    system = System.from_occupancy(2, 3, trapped_share=1e-5, trapped_time=1e6)
    with pytest.raises(InputError, match="stuck species with an off-rate"):
        clearway.mfpt(system, precision=0.01, budget=5)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"size": 0.1}, "size"),
        ({"anywhere": 1e4}, "anywhere"),
        ({"barrier": 1}, "barrier"),
        ({"off_rate": 1}, "off-rate"),
        ({"trapped_share": 1}, "trapped share"),
        ({"trapped_time": 0}, "trapped time"),
        ({"trapped_time": 1e7}, "trapped time"),
        ({"trapped_diffusivity": 2}, "trapped diffusivity"),
    ],
)
def test_what_was_not_checked_is_refused_by_name(options, named):
    with pytest.raises(InputError, match=named):
        clearway.mfpt(System.from_occupancy(2, 10, **TRAPPED | options))


def test_no_immobile_fraction_is_the_system_without_trapping():
    assert System(2, 70, 3, trapped_share=0, trapped_time=5) == System(2, 70, 3)


def test_flags_a_sheet_and_a_sweep_read_the_units_alike(tmp_path):
    # In L0 and D, this is the row with 70 particles that are half of the time slowed to 0.02.
    row = ROWS[7]
    shared = [*CELL, "--particles", 70, "--half-width", 3, "--precision", 0.017]
    slower = ["--trapped-diffusivity", "0.002 um^2/s"]
    flags = [*shared, *slower, "--trapped-time", "100ms"]
    asked = json.loads(ask("mfpt", *flags, "--trapped-share", "50%", "--json").stdout)
    assert agrees(asked["mfpt"], asked["stderr"], 0.1 * row.mfpt, 0.1 * row.stderr)

    sheet, out = tmp_path / "sheet.csv", tmp_path / "out.csv"
    sheet.write_text("Trapped share (%),Trapped time (ms)\n50,100\n")
    ask("conditions", sheet, *shared, *slower, "--csv", out)
    swept = json.loads(ask("sweep", *flags, "--vary", "trapped_share=0,50%", "--json").stdout)
    assert float(read_rows(out)[0]["mfpt"]) == pytest.approx(asked["mfpt"])
    assert swept["rows"][1]["mfpt"] == pytest.approx(asked["mfpt"])


def test_a_threshold_with_many_sites_gives_its_goal():
    keys = {"dim": 2, "half_width": 10, "sites": 50, **TRAPPED}
    limit = clearway.threshold(time=1e4, precision=0.03, **keys)
    found = clearway.mfpt(System.from_occupancy(occupancy=limit.occupancy, **keys), precision=0.03)
    # ln T grows by less than 1 with each particle inside.
    assert abs(math.log(found.mfpt / 1e4)) < 4 * math.hypot(found.relative_error, limit.stderr)


def test_a_map_can_start_from_no_trapping():
    varied = {"trapped_share": "0:50:2%", "trapped_time": "0.1:10:3 log"}
    table = clearway.sweep({"dim": 1, "occupancy": 2, "half_width": 3}, varied)
    assert table.value_2.tolist() == [0.1, 1, 10] * 2
    assert table.mfpt[:3].nunique() == 1
    assert table.mfpt[5] > 3 * table.mfpt[0]
