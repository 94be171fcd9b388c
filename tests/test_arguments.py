"""Overlays, overrides and targets on a command line."""

import shlex
from pathlib import Path

import pytest

from clearway.workflow.arguments import Arguments
from support import ask, read_rows, run, shards, snakemake, write_config


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.yaml").write_text("density: {occupancies: [3]}")
    (tmp_path / "b.yaml").write_text("seed: 9")
    return write_config(tmp_path)


@pytest.mark.parametrize(
    ("typed", "overlays", "overrides", "targets", "others"),
    [
        ("--configfile a.yaml --configfile=b.yml -n", "a.yaml b.yml", "", "", "-n"),
        ("fig4 --configfiles a.yaml b.json", "a.yaml b.json", "", "", "fig4"),
        ("--configfile a.yaml fig4 tables", "a.yaml", "", "fig4 tables", ""),
        (
            "--configfile a r/tables/fit.json r/config.json",
            "a r/config.json",
            "",
            "r/tables/fit.json",
            "",
        ),
        ("--snakefile=mine -sother", "", "", "", "--snakefile mine -s other"),
        ("--forcerun fit -- fig4", "", "", "fig4", "--forcerun fit"),
        (
            "--config seed=1 fig4 -Cresults_dir=x --config=a=b",
            "",
            "seed=1 results_dir=x a=b",
            "fig4",
            "",
        ),
    ],
)
def test_words_are_sorted_as_meant(typed, overlays, overrides, targets, others):
    found = Arguments.parse(typed.split())
    assert found.overlays == [*map(Path, overlays.split())]
    assert [found.overrides, found.targets, found.others] == [
        words.split() for words in (overrides, targets, others)
    ]


@pytest.mark.parametrize(
    "flags", ["--configfile a.yaml b.yaml", "--configfile a.yaml --configfile b.yaml"]
)
def test_plan_applies_every_overlay(folder, flags):
    lines = ask("plan", *flags.split(), cwd=folder).stdout.splitlines()
    assert [line.split()[4] for line in lines if line.startswith("density")] == ["3"]


def test_targets_can_stand_on_both_sides_of_an_overlay(folder):
    done = run("clearway", "run", "record", "--configfile", "b.yaml", "--", "resolve", cwd=folder)
    assert "Running 4 jobs" in done.stderr
    assert '"seed": 9' in (folder / "results/config.json").read_text()


def test_make_applies_every_overlay_and_runs_only_the_target(folder):
    table = "results/quick/tables/points/density.csv"
    words = f"ARGS=--configfile config/config.yaml a.yaml --configfile b.yaml {table}"
    words += " --config results_dir=results/quick"
    command = shlex.split(
        run("make", "--dry-run", "--no-print-directory", "quick", words).stdout.splitlines()[-1]
    )
    (folder / "config/quick.yaml").write_text("seed: 1\nscheduling: {batches: 2}")
    run("clearway", *command[1:], cwd=folder)
    assert [row["occupancy"] for row in read_rows(folder / table)] == ["3.0"]
    assert [path.name for path in folder.rglob("*.parquet")] == ["seed9_v3_0-100.parquet"]


@pytest.mark.parametrize(
    "flags", ["--configfile a.yaml --configfile b.yaml", "--config seed=1 --config results_dir=x"]
)
def test_plain_snakemake_drops_nothing_in_silence(folder, flags):
    printed = snakemake(folder, *flags.split(), status=2)
    assert f"error: Snakemake would heed only the last {flags.split()[0]}: give" in printed
    assert not shards(folder)
