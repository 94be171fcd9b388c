"""`snakemake paper` makes the paper's seven figures and its fit, and nothing else."""

import shutil

import pytest

from support import ROOT, ask, planned_rules, read_rows, snakemake

SEVEN = {"fig1", "fig2", "fig3", "fig4", "supp_fit", "supp_likelihood", "supp_capacitance"}


@pytest.mark.thorough
def test_it_runs_only_the_papers_studies_and_is_verified(quick, tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    results = tmp_path / "results/quick"
    shutil.copytree(quick / "results/quick/samples", results / "samples")  # to save drawing them
    printed = snakemake(tmp_path, "paper", "--configfile", "config/quick.yaml")
    assert {path.stem for path in results.glob("figures/[!.]*")} == SEVEN
    studies = {"small_gap", "large_n", "density", "fit", "capacitance"}
    assert {path.stem for path in results.glob("tables/points/*.csv")} == studies
    for receipt in results.glob("receipts/*"):
        assert studies & set(receipt.name.partition("-")[0].split("+"))
    assert "8 tables match the reference" in ask("verify", cwd=tmp_path).stdout

    # The legend's κ is the one that the run prints for it.
    held = float(printed.partition("as in Figs. 3 and 4: κ = ")[2].split()[0])
    series = {row["series"] for row in read_rows(results / "figures/fig4.csv")}
    assert f"Eq. 5, 1D, kappa = {held:.2f}" in series
    (results / "figures/fig2.pdf").unlink()
    assert "figures/fig2.pdf" in ask("verify", cwd=tmp_path, status=1).stdout


def test_it_names_the_figures_that_a_config_leaves_out(finished):
    assert not planned_rules(finished, "paper")
    assert "add fig2 to figures.only" in snakemake(finished, "paper", "--dry-run")
