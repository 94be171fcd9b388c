"""Uncertain inputs: how they are read and drawn, and what is said of the spread."""

import json
import math
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import qmc

import clearway
from clearway import InputError, PhysicalSystem
from clearway.inputs.description import Description
from clearway.inputs.spreads import read_spread
from clearway.methods import sobol
from clearway.questions.uncertainty import statistics
from clearway.questions.uncertainty.draws import Draws
from clearway.questions.uncertainty.result import quantile_text
from support import ask, read_rows, snakemake, write_config

CELL = {"dim": 2, "radius": "100 nm", "diffusivity": "0.1 um^2/s", "density": "955/um^2"}
ROUGH = {
    "dim": 2,
    "radius": "80 to 120 nm",
    "diffusivity": "0.05 to 0.15 um^2/s",
    "density": "955 ± 200 /um^2",
}
SHARES = np.array([0.05, 0.5, 0.95])
NAMES = "low", "median", "high"


def flags(keys):
    return [f"--{key.replace('_', '-')}={value}" for key, value in keys.items()]


def test_the_points_are_sobols_and_stay_even_when_scrambled():
    bits = np.arange(1024) >> np.arange(30)[:, None] & 1
    matrices = map(sobol.generator_matrix, range(sobol.MOST_COORDINATES))
    ours = np.array([0.5 ** np.arange(1, 31) @ (matrix @ bits % 2) for matrix in matrices]).T
    theirs = qmc.Sobol(sobol.MOST_COORDINATES, scramble=False).random(1024)
    assert sorted(map(tuple, ours)) == sorted(map(tuple, theirs))
    points = sobol.sobol_points(256, 2, seed=5)
    assert (np.histogram2d(*points.T, 16, [[0, 1]] * 2)[0] == 1).all()
    assert not np.isin(points, sobol.sobol_points(256, 2, seed=6)).any()


@given(
    mean=st.floats(1e-3, 1e4).map(lambda x: float(f"{x:.3g}")),
    per_cent=st.integers(1, 60),
    form=st.sampled_from(
        ["{} ± {} nm", "{}+/-{}nm", "{} +- {} nm", "({} ± {}) nm", "{} nm ± {} nm", "{0} ± {2}% nm"]
    ),
)
def test_a_normal_distribution_is_cut_off_at_0(mean, per_cent, form):
    deviation = mean * per_cent / 100
    spread = read_spread("radius", form.format(mean, f"{deviation:.10g}", per_cent))
    law = stats.truncnorm(-mean / deviation, np.inf, mean, deviation)
    assert [*map(spread.value, SHARES)] == pytest.approx(law.ppf(SHARES), rel=1e-3)
    assert (spread.unit, spread.middle) == ("nm", mean)


@pytest.mark.parametrize(
    ("key", "text", "law", "unit"),
    [
        ("radius", "80 nm to 0.12 um", stats.uniform(80, 40), "nm"),
        ("off_rate", "0.01 to 10 /s log", stats.loguniform(0.01, 10), "/s"),
        ("barrier", "-0.2 ± 1 kT", stats.norm(-0.2, 1), "kT"),
        ("entry_chance", "50 ± 5%", stats.norm(50, 5), "%"),
        ("entry_chance", "30 to 50%", stats.uniform(30, 20), "%"),
        ("at_most", "2 to 4", stats.randint(2, 5), ""),
    ],
)
def test_each_other_form_has_its_distribution(key, text, law, unit):
    spread = read_spread(key, text)
    assert [*map(spread.value, SHARES)] == pytest.approx(law.ppf(SHARES), rel=1e-3)
    assert spread.unit == unit


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"density": "955 ± 600 /um^2"}, "density = 955 ± 600 /um.2: 6% of that normal"),
        ({"entry_chance": "0.9 ± 0.1"}, "a draw has entry_chance = 1.[0-9]+, which is outside"),
        ({"size": "5 to 25 nm"}, "a draw has size = [0-9.]+ nm, which .* coverage"),
        ({"size": "5 to 40 nm"}, "at the middle .* a coverage of 0.38,"),
        ({"radius": "120 to 80 nm"}, "put the lower one first"),
        ({"off_rate": "0 to 1 /s log"}, "above 0"),
        ({"radius": "80 to 120 s"}, "is not a length"),
        ({"at_most": "12 ± 10%"}, "a count or a percentage"),
        ({"dim": "1 to 3"}, "cannot be uncertain"),
        ({"species": "name=b, density=1,5 ± 1 /um^2"}, "b.density = .* has a comma"),
        ({}, "no value is uncertain"),
    ],
)
def test_a_bad_input_is_named_before_anything_is_simulated(change, said):
    with pytest.raises(InputError, match=said):
        Draws.of(Description(CELL | change), 256, 0)


def test_the_t_cell_with_rough_inputs():
    """The limits are from a curve through measured times, integrated without clearway."""
    found = clearway.uncertainty(**ROUGH, deadline="5 s", draws=128)
    for name, limit in zip(NAMES, (3.48, 8.54, 16.20), strict=True):
        error = getattr(found, f"log10_{name}_stderr")
        assert abs(getattr(found, f"log10_{name}") - limit) < 4 * error < 3
    shares = {each["parameter"]: each["share"] for each in found.inputs}
    assert list(shares) == ["radius", "density", "diffusivity"]
    assert list(shares.values()) == pytest.approx([0.57, 0.40, 0.0], abs=0.03)
    assert found.share_within_deadline < 0.02
    assert "about 10 years" in str(found) or "about 20 years" in str(found)
    assert "independent" in str(found)


def test_where_only_the_diffusivity_is_uncertain_all_is_known_exactly():
    deadline = 6.48e8  # the mean time at 0.1 µm²/s
    found = clearway.uncertainty(
        **CELL | {"diffusivity": "0.01 to 1 um^2/s log"}, time=f"{deadline} s"
    )
    law = stats.loguniform(0.1, 10)  # of the mean time over that
    for name, exact in zip(NAMES, np.log10(deadline * law.ppf(SHARES)), strict=True):
        error = getattr(found, f"log10_{name}_stderr")
        assert abs(getattr(found, f"log10_{name}") - exact) < 4 * error < 0.04
    assert found.share_within_deadline == pytest.approx(0.5, abs=0.01)
    assert found.chance_by_deadline == pytest.approx(
        law.expect(lambda t: -math.expm1(-1 / t)), abs=0.01
    )


@pytest.mark.parametrize("inputs", [1, 3, 6])
def test_a_quantiles_error_is_between_its_real_spread_and_three_times_that(inputs):
    quantiles, errors = [], []
    for seed in range(100, 140):
        points = sobol.sobol_points(256, inputs, seed)
        logs = np.prod(5 + stats.norm.ppf(points), axis=1) ** (1 / inputs)
        logs += np.random.default_rng(seed).normal(0, 0.01, 256)
        quantiles.append(statistics.quantile(logs, SHARES))
        if seed < 105:
            waits = statistics.Waits(logs, 0 * logs, 0 * logs, np.arange(256))
            errors.append(statistics.quantile_errors(waits, points, SHARES))
    ratios = np.mean(errors, axis=0) / np.std(quantiles, axis=0, ddof=1)
    assert ((ratios > 1) & (ratios < 3)).all()


@pytest.mark.long
def test_quantile_errors_are_calibrated_for_the_t_cell():
    found = [clearway.uncertainty(**ROUGH, seed=seed).summary for seed in range(40)]
    for name in NAMES:
        spread = np.std([each[f"log10_{name}"] for each in found], ddof=1)
        ratio = np.mean([each[f"log10_{name}_stderr"] for each in found]) / spread
        print(f"{name}: a spread of {spread:.3f}, and errors {ratio:.2f} times that")
        assert 1 < ratio < 3


def test_costly_draws_are_counted_and_their_reach_is_given(tmp_path):
    words = "--dim", 1, "--half-width", 10, "--occupancy", "1 to 12", "--method", "direct"
    words += "--draws", 16, "--budget", 0.05, "--csv", tmp_path / "draws.csv"
    found = json.loads(ask("uncertainty", *words, "--json", "--plot", tmp_path / "a.png").stdout)
    rows = read_rows(tmp_path / "draws.csv")
    assert len(rows) == 16
    assert 0 < found["too_costly"] == sum(row["method"] == "guess" for row in rows) <= 8
    assert found["log10_median_least"] < found["log10_median"] <= found["log10_median_most"]
    assert found["log10_high_most"] is None
    assert "stand at a rough guess" in ask("uncertainty", *words).stdout
    words = *words[:5], "20 to 40", *words[6:]
    assert "16 of the 16 draws cannot be" in ask("uncertainty", *words, status=2).stderr


def test_mfpt_shows_the_command_that_takes_an_uncertain_value():
    refusal = ask("mfpt", *flags(ROUGH), "--within", "5s", "--json", status=2).stderr
    command = shlex.split(refusal.partition(": use ")[2])
    assert json.loads(ask(*command[1:], "--draws", 8).stdout)["deadline"] == 5


@pytest.mark.parametrize("more", [{}, {"sites": 100, "binding_rate": "50/s", "off_rate": "3/s"}])
def test_an_answer_says_what_a_tenth_more_would_do(more):
    def answer(**change):
        return clearway.mfpt(PhysicalSystem.parse(**CELL | more | change), precision=0.05)

    lines = answer().answer()[1]
    assert lines["95% interval"].endswith("for exactly these inputs")
    said = [float(word) for word in lines["Sensitivity"].split() if word.isdigit()]
    changed = answer(radius="110 nm"), answer(density="1050.5/um^2")
    # It is given to one figure, which can be off by a third.
    assert said == pytest.approx([each.seconds / answer().seconds for each in changed], rel=0.4)
    assert "Sensitivity" not in answer(density="50/um^2", sites=1).answer()[1]


@pytest.mark.thorough
def test_a_scenario_has_its_spread_and_otherwise_uses_the_middle_values(finished):
    scenario = ROUGH | {
        "name": "<b>rough",
        "deadline": "5 s",
        "density": None,
        "occupancy": "12 ± 1",
    }
    scenario = {key: value for key, value in scenario.items() if value}
    changes = {"uncertainty": {"draws": 16}, "scan": {"precision": 0.2}}
    write_config(finished, scenarios=[scenario], figures={"only": ["uncertainty"]}, **changes)
    snakemake(finished)
    tables = finished / "results/tables"
    (summary,) = read_rows(tables / "uncertainty.csv")
    alone = clearway.uncertainty(**scenario, draws=16, seed=2016)
    assert float(summary["log10_median"]) == pytest.approx(alone.log10_median, abs=0.1)
    drawn = [float(row["occupancy"]) for row in read_rows(tables / "draws.csv")]
    assert drawn == [row["occupancy"] for row in alone.rows]
    (middle,) = (row for row in read_rows(tables / "scenarios.csv") if row["given"] == "True")
    assert float(middle["occupancy"]) == pytest.approx(12, abs=0.001)
    report = (finished / "results/report.html").read_text(encoding="utf-8")
    assert "90% of the inputs drawn, from" in report
    assert "<b>rough" not in report


def test_the_system_can_be_a_mapping():
    keys = {"dim": 1, "occupancy": "2 to 4"}
    options = {"draws": 20, "precision": 0.1}
    assert (
        clearway.uncertainty(keys, **options).rows == clearway.uncertainty(**keys, **options).rows
    )


@pytest.mark.parametrize(("error", "text"), [(0.03, "13 s"), (0.5, "10 s")])
def test_a_quantile_has_the_digits_that_its_error_supports(error, text):
    summary = {"log10_median": math.log10(13.04), "log10_median_stderr": error / math.log(10)}
    assert quantile_text(summary | {"time_unit": "s"}, "log10_median") == text
