"""From tables of points to verdicts. The times follow known formulas, so every result is known."""

import math

import numpy as np
import pytest

from clearway import Estimate
from clearway.pipeline.tables import Tables, write_csv
from clearway.studies.jobs import jobs_of
from clearway.studies.registry import Config, make_plan
from clearway.studies.verdicts import REFINED, TEXT_COLUMNS, Claim, Measured, around, grounds, tally
from support import script

# T N0² exp(-N0) in 2D at N0 = 1 to 13, near what is measured. From there it falls to κ/4.
PLANE = [0.07, 0.3, 0.55, 0.69, 0.78, 0.81, 0.78, 0.72, 0.68, 0.64, 0.62, 0.6, 0.58]


def log_time(study, system):
    n, n0 = system.particles, system.occupancy
    if study in ("fit", "capacitance"):
        kappa = 2.17 if study == "fit" else 2.07 + 3 / n if n > 4 else {3: 4, 4: 4 - 14 / n}[n]
        return math.log(kappa * system.half_width**2 / n**2) - (n - 2) * math.log(system.gap)
    if study == "high_density":
        limit = 2.0 + 0.04 * system.dim
        return (
            math.log((limit + 2 / n0) / system.boundary_density**2) - system.log_empty_probability
        )
    prefactor = np.interp(n0, [*range(1, 14), 30], [*PLANE, 0.547]) * (4 if system.dim == 1 else 1)
    return math.log(prefactor / n0**2) + n0


def analysed(folder, **config):
    plan = make_plan(Config.model_validate(config))
    for study, points in plan.studies.items():
        rows = []
        for point in points:
            system, count = point.system, plan.samples[point]
            found = Estimate(
                system, point.method.name, log_time(study, system), count**-0.5, np.empty(count)
            )
            more = ("gap", "log_empty_probability", "boundary_density")
            rows.append(found.as_dict() | {name: getattr(system, name) for name in more})
        rows = [row | {"exponential_p_value": 0.5} for row in rows]
        write_csv(folder / f"tables/points/{study}.csv", rows)
    settings = {}
    for number, (name, job) in enumerate(jobs_of(plan).items()):
        settings[name.removeprefix("tables/")] = path = folder / f"{number}.json"
        path.write_text(job.text)
    tables, points = folder / "tables", folder / "tables/points"
    script("fit")(
        points / "fit.csv", points / "density.csv", settings["fit.json"], tables / "fit.json"
    )
    made = tables / "capacitance.csv", tables / "limit.json"
    script("limit")(points / "capacitance.csv", settings["capacitance.csv"], *made)
    read, made = [points / "high_density.csv"], [tables / "collapse.json"]
    script("analyse")(settings["collapse.json"], folder, read, made)
    script("claims")([*tables.rglob("[!.]*.*")], settings["claims.csv"], tables / "claims.csv")
    return Tables.in_folder(folder), Tables.in_folder(folder).csv("claims", TEXT_COLUMNS).set_index(
        "key"
    )


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return analysed(tmp_path_factory.mktemp("default"))


def test_the_prefactors_and_the_speed_up(default):
    tables, claims = default
    assert tables.json("fit")["kappa_1d"] == pytest.approx(4 * 0.61, rel=1e-3)
    assert claims.value["kappa_2d"] == pytest.approx(0.61, rel=1e-3)
    assert claims.stderr["kappa_2d"] == pytest.approx(0.61 / 4000**0.5, rel=0.01)
    assert claims.paper_stderr["kappa_2d"] == pytest.approx(0.7 / 4000**0.5)
    assert "5 to 13: 0.69; " in claims.choices["kappa_2d"]
    assert claims.value["speedup_2d"] == pytest.approx(2.17 / 0.61, rel=1e-3)
    assert "differ 4.0-fold" in claims.note["speedup_2d"]
    assert set(claims.verdict[["kappa_2d", "speedup_2d"]]) == {"depends on our choice"}


def test_the_limits(default):
    tables, claims = default
    limits = tables.json("collapse")["limits"]
    assert [row["kappa"] for row in limits] == pytest.approx([2.04, 2.08, 2.12])
    assert [row["slope"] for row in limits] == pytest.approx([2, 2, 2])
    assert claims.value[["kappa_limit", "kappa_2d_limit"]].tolist() == pytest.approx([2.07, 0.52])
    assert set(claims.verdict[["kappa_limit", "kappa_2d_limit", "threshold"]]) == {"corrected"}


def test_the_t_cell(default):
    claims = default[1]
    assert claims.value["t_cell"] == pytest.approx(0.0547 * math.exp(30) / 900, rel=1e-3)
    assert claims.value["t_cell_formula"] == pytest.approx(0.061 * math.exp(30) / 900, rel=1e-3)
    assert claims.value["threshold"] == pytest.approx(8.565, abs=0.005)
    found = claims.value["threshold_formula"]
    assert 0.061 * math.exp(found) / found**2 == pytest.approx(5, rel=1e-3)


def test_only_independent_claims_are_counted(default):
    claims = default[1]
    assert claims.restates["alpha1"] == "beta"
    assert set(claims.restates) - {""} <= set(claims.index[claims.restates == ""])
    repeated, refined = tally(claims.to_dict("records"))
    assert repeated.startswith("By the paper's procedure, of 12 claims: ")
    assert "2 depending on our choice" in repeated
    assert refined == "With better data, of 5 claims: 4 corrected, 1 confirmed."
    assert claims.verdict["kappa"] == "reproduced"


def test_another_config_gets_true_labels_and_no_verdict_that_it_cannot_support(tmp_path):
    tables, claims = analysed(
        tmp_path,
        fit={"particles": [3, 4, 5], "empty_probabilities": 0.1, "prefactor_range": [20, 30]},
        density={"occupancies": [20, 30]},
        t_cell={"scan": [4, 5]},
        capacitance={"dimensions": [3, 4], "limit_from": 3},
        small_gap={"particles": 3},
        high_density={"limit_from": 2},
    )
    unfit = ["beta", "kappa", "expansion_error", "kappa_2d", "eq5_match", "kappa_2d_limit"]
    assert set(claims.verdict[unfit]) == {"no verdict"}
    assert "not on the paper's design" in claims.note["kappa"]
    assert claims.method[["kappa_2d", "threshold"]].tolist() == ["rare", "direct and rare"]
    assert abs(claims.value["threshold"] - 8.565) < claims.stderr["threshold"]
    assert claims.verdict["threshold"] == "too few samples"
    assert tables.json("limit")["kappa"] is None  # the line would give κ < 0
    assert "raise limit_from" in tables.json("limit")["warning"]
    assert claims.verdict["kappa_limit"] == "not measured"


@pytest.mark.parametrize(
    ("value", "stderr", "more", "verdict"),
    [
        (2.24, 0.001, {}, "reproduced"),
        (2.27, 0.01, {}, "reproduced"),
        (2.29, 0.01, {}, "borderline"),
        (2.31, 0.01, {}, "not reproduced"),
        (2.31, 0.01, {"paper_stderr": 0.02}, "reproduced"),
        (2.27, 0.01, {"question": REFINED}, "confirmed"),
        (2.31, 0.01, {"question": REFINED}, "corrected"),
        (2.4, 0.01, {"choices": {"a": 2.4, "b": 2.2}}, "depends on our choice"),
        (2.2, 0.01, {"choices": {"a": 2.4, "b": 2.2}}, "depends on our choice"),
        (2.4, 0.01, {"choices": {"a": 2.4, "b": 2.3}}, "not reproduced"),
        (2.2, 0.3, {}, "too few samples"),
        (9.0, 0.3, {}, "not reproduced"),
        (2.2, 0.001, {"obstacle": "no verdict"}, "no verdict"),
        (None, None, {}, "not measured"),
    ],
)
def test_the_verdict_rule(value, stderr, more, verdict):
    claim = Claim("key", "claim", around(2.2, 0.05), Measured(value, stderr), **more)
    assert claim.verdict == verdict


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (10.2, "Ours is within 9.5 to 10.5."),
        (11.5, "Ours is 10.0 standard errors from 9.5 to 10.5."),
        (None, ""),
    ],
)
def test_a_verdict_says_why_it_counts(value, words):
    claim = Claim("key", "It is 10", around(10, 0.5), Measured(value, 0.1))
    assert grounds(claim.as_row()) == words
