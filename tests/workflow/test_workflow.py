"""What the workflow makes, and what it does and does not redo."""

import json
import math
import re
import sys

import pandas as pd
import pytest

from clearway.model.specification import SITE_PARAMETERS
from clearway.studies.registry import Config, drawings, load_plan, make_plan
from support import BIN, ROOT, TINY, agrees, read_rows, run, shards, snakemake, tables, write_config


def test_the_quick_config_draws_every_figure_with_its_data(quick):
    results = quick / "results" / "quick"
    stems = [drawing.stem for drawing in drawings(load_plan([results / "config.json"]).config)]
    assert len(stems) == 29
    for stem in stems:
        assert (results / "figures" / f"{stem}.pdf").read_bytes().startswith(b"%PDF")
        assert (results / "figures" / f"{stem}.png").read_bytes().startswith(b"\x89PNG")
        assert pd.read_csv(results / "figures" / f"{stem}.csv").y.notna().all()


def test_the_quick_tables(quick):
    folder = quick / "results" / "quick" / "tables"
    points = pd.read_csv(folder / "mfpt.csv")
    assert not points.duplicated([*SITE_PARAMETERS, "method"]).any()
    assert points.particles.dtype == int
    fit, limit = (json.loads((folder / name).read_text()) for name in ("fit.json", "limit.json"))
    assert agrees(fit["kappa_beta2"], fit["kappa_beta2_stderr"], 2.15, 0.005)
    assert agrees(limit["kappa"], limit["kappa_stderr"], 2.070, 0.002)
    assert fit["grid"]["agrees"]
    for row in json.loads((folder / "collapse.json").read_text())["limits"]:
        middle = points[(points.dim == row["dim"]) & (points.occupancy.round() == 45)].iloc[0]
        product = middle.mfpt * middle.boundary_density**2 * math.exp(middle.log_empty_probability)
        assert row["kappa"] + row["slope"] / 45 == pytest.approx(product, rel=0.07)
    verdicts = {row["key"]: row["verdict"] for row in read_rows(folder / "claims.csv")}
    assert (verdicts["beta"], verdicts["single_exit"]) == ("too few samples", "reproduced")
    # An independent simulator gives 3.4 s at N0 = 8 and 6.9 s at 9, so 5 s at 8.55.
    answers = pd.read_csv(folder / "scenarios.csv").query("given").set_index("scenario")
    assert agrees(*answers.loc["T cell", ["threshold_occupancy", "threshold_stderr"]], 8.55, 0.05)


def test_the_results_record_what_made_them(quick):
    results = quick / "results" / "quick"
    assert (
        load_plan([results / "config.json"]).config
        == load_plan([ROOT / "config/quick.yaml"]).config
    )
    record = json.loads((results / "provenance.json").read_text())
    assert record["libraries"]["pandas"] == pd.__version__
    assert (record["commit"] is not None) == (ROOT / ".git").exists()


@pytest.mark.xdist_group("runs in quick")
def test_a_second_run_does_nothing(quick):
    assert "Nothing to be done" in snakemake(quick, "--configfile", "config/quick.yaml")


@pytest.mark.thorough
def test_another_path_to_python_reruns_nothing(finished):
    command = f"{BIN}/../bin/python3", "-m", "snakemake", "-c2", "-s", ROOT / "Snakefile"
    done = run(*command, cwd=finished)
    assert "Nothing to be done" in done.stdout + done.stderr


def test_adding_an_occupancy_simulates_it_alone_and_draws_it(finished):
    before = shards(finished)
    write_config(finished, density={"occupancies": [2, 4, 30]})
    printed = snakemake(finished, "fig4", "--no-hooks")
    new = dict(shards(finished).items() - before.items())
    assert [name.rsplit("/", 1)[0] for name in new] == ["rare/d1_n300_L10_horizon0.03125"]
    assert printed.count("rule simulate:") == 1
    assert (
        len(
            pd.read_csv(finished / "results/figures/fig4.csv").query("x == 30 and method == 'rare'")
        )
        == 1
    )


@pytest.mark.thorough
def test_other_shard_sizes_give_the_same_tables_and_old_shards_are_ignored(finished, undisturbed):
    write_config(finished, scheduling={"shard_seconds": 0.00002})
    snakemake(finished, "tables")
    assert len(shards(finished)) > 2 * len(shards(undisturbed))
    assert tables(finished) == tables(undisturbed)


@pytest.mark.thorough
def test_a_job_for_each_point_gives_the_same_shards_and_tables(tmp_path, undisturbed):
    write_config(tmp_path, scheduling={"batches": "per-point"})
    snakemake(tmp_path, "results/tables/points/density.csv", "results/tables/points/fit.csv")
    logs = sorted(log.stem[:-9] for log in tmp_path.glob("results/logs/simulate/*.log"))
    assert logs == [
        "density-direct_d1_n20_L10",
        "density-direct_d1_n40_L10",
        "fit-direct_d1_n20_L3.4240217964",
        "fit-direct_d1_n30_L4.86211609386",
    ]
    assert tables(tmp_path).items() < tables(undisturbed).items()
    for name in shards(tmp_path):
        ours, packed = (folder / "results/samples" / name for folder in (tmp_path, undisturbed))
        assert ours.read_bytes() == packed.read_bytes()


def test_a_run_says_what_it_will_do_how_far_it_is_and_what_it_found(quick):
    printed = (quick / "printed.txt").read_text()
    fit = json.loads((quick / "results/quick/tables/fit.json").read_text())
    assert len(printed.splitlines()) < 20
    assert re.search(r"Jobs to run: \d+", printed)
    assert len(re.findall(r"\d+ of \d+ jobs are done", printed)) == 4
    assert f"Fitted: β = {fit['beta']:.3f} ± " in printed
    assert "With better data, of 5 claims: " in printed
    assert printed.endswith("Report: results/quick/report.html\n")
    (log,) = sorted(quick.glob(".snakemake/log/*"))[:1]
    assert "rule simulate:" in log.read_text()


@pytest.mark.thorough
def test_a_terminal_gets_a_bar_and_the_end_names_warnings_and_leftovers(finished):
    (finished / "results/figures/fig1.png").touch()
    write_config(finished, density={"occupancies": [0.1, 2, 4]})
    script = "import pty, sys; pty.spawn(sys.argv[1:])"
    command = sys.executable, "-c", script, "clearway", "run", "fig4"
    printed = run(*command, cwd=finished, env={"TERM": "xterm"}, input="").stdout
    assert "Jobs [#" in printed
    assert "jobs are done" not in printed
    assert "1D, N0 = 0.1, L/L0 = 10: only " in printed
    assert "left as they were: figures/fig1.png" in printed
    assert "Figures: results/figures/fig4.png" in printed


def test_only_the_figures_that_a_config_names_are_drawn(undisturbed):
    everything = {drawing.figure.name for drawing in drawings(load_plan().config)}
    omitting = Config.model_validate(TINY | {"figures": {"omit": [*everything - {"fig4"}]}})
    assert make_plan(omitting).samples == make_plan(Config.model_validate(TINY)).samples
    assert [path.name for path in undisturbed.glob("results/figures/*.pdf")] == ["fig4.pdf"]


def test_a_bad_config_gets_one_line_before_any_job(tmp_path):
    (tmp_path / "mine.yaml").write_text("density:\n  samples: 100\n  samples: 1e3\n")
    printed = snakemake(tmp_path, "--configfile", "mine.yaml", status=2)
    assert printed.splitlines()[-1].startswith(
        "error: mine.yaml, line 3: density.samples: is given twice"
    )
    assert "Traceback" not in printed
    assert not (tmp_path / "results").exists()


@pytest.mark.thorough
def test_clearway_run_reads_an_overlay_that_snakemake_cannot(finished):
    (finished / "my overlay.yaml").write_text(
        "# µm\r\ndensity:\r\n  samples: 1e2\r\n", encoding="utf-16"
    )
    done = run("clearway", "run", "--configfile=my overlay.yaml", cwd=finished)
    assert "Nothing to be done" in done.stdout + done.stderr
