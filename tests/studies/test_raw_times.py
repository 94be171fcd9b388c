"""A study's raw times, and the survival functions that are made from them."""

import re
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest

import clearway
from clearway import InputError, ShardError
from clearway.pipeline.tables import Tables
from clearway.studies.paper.capacitance.analysis import error_exponent, second_order
from clearway.theory import asymptotics, published
from support import ROOT, snakemake, write_config

HISTOGRAM, REFIT = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/outputs.md").read_text())


def test_the_docs_lines_draw_a_histogram_and_give_our_fit(finished):
    names = {}
    with chdir(finished):
        exec(HISTOGRAM, names)
        exec(REFIT, names)
    fit = Tables.in_folder(finished / "results").json("fit")
    assert len(names["point"]) == 100
    assert (names["beta"], names["kappa"]) == pytest.approx((fit["beta"], fit["kappa"]), rel=1e-5)


@pytest.mark.thorough
def test_only_the_present_configs_plain_times_are_read(finished):
    snakemake(write_config(finished, density={"occupancies": [2, 30], "samples": 60}), "fig4")
    with pytest.warns(UserWarning, match="1 point left out.*1D, N0 = 30, L/L0 = 10 by rare"):
        times = clearway.read_times("density", finished / "results")
    assert list(times["sample"]) == list(range(60))
    mean = Tables.in_folder(finished / "results").points("density").mfpt[0]
    assert times.time.mean() == pytest.approx(mean)


def test_an_unknown_study_a_missing_shard_and_a_wrong_folder_are_named(finished):
    results = finished / "results"
    with pytest.raises(InputError, match=r"no study 'fig4': use one of .*density"):
        clearway.read_times("fig4", results)
    with pytest.raises(InputError, match=r"config\.json: cannot be read"):
        clearway.read_times("fit", finished)
    shard = next(results.glob("samples/direct/d1_n40_*/*.parquet"))
    shard.unlink()
    with pytest.raises(ShardError, match=f"{shard.name}: is missing"):
        clearway.read_times("density", results)


def test_the_survival_table_is_that_of_the_raw_times(quick):
    results = quick / "results/quick"
    table = Tables.in_folder(results).csv("survival", ["study"])
    times = clearway.read_times("fit", results)
    scaled = times.time / times.groupby(["particles", "half_width"]).time.transform("mean")
    for multiple, rows in table.query("study == 'fit'").groupby("time_over_mean"):
        pooled = np.average(rows.survival, weights=rows.samples)
        assert pooled == pytest.approx(np.mean(scaled > multiple))
    at_zero = table.query("study == 'density' and time_over_mean == 0")
    occupied = 1 - 10**at_zero.log10_empty_probability
    assert (abs(at_zero.survival - occupied) < 2 / np.sqrt(at_zero.samples)).all()


def test_fig_2s_lines_have_the_papers_capacitances(quick):
    data = pd.read_csv(quick / "results/quick/figures/fig2.csv")
    for n, capacitance in published.CAPACITANCES.items():
        point = data[data.series == f"Eq. 1, N = {n}"].iloc[0]
        found = asymptotics.capacitance_from_time(n, 1 - point.x, point.y * np.log(10))
        assert found == pytest.approx(capacitance)


@pytest.mark.parametrize("seed", range(3))
def test_the_exponent_and_the_second_order_are_found_where_they_are_known(seed):
    rng = np.random.default_rng(seed)
    exponent, coefficient = rng.uniform(1, 2.5, 2)
    n = np.array([20, 30, 50, 70, 100, 200, 500])
    first = np.array([asymptotics.capacitance_expansion(each, -1.6) for each in n])
    table = pd.DataFrame({"dimension": n, "stderr": 1e-5})
    power = table.assign(capacitance=first + np.sqrt(n) * n**-exponent)
    assert error_exponent(power, -1.6)[0] == pytest.approx(exponent)
    term = np.sqrt(2 * n / np.pi / np.e) * coefficient * (np.log(n) / n) ** 2
    fit = second_order(table.assign(capacitance=first + term))
    assert fit.coefficient == pytest.approx(coefficient)
    assert fit.chi_squared < 1e-6 < fit.chi_squared_without
