"""Overlays, overrides and targets on a command line."""

import shlex
from pathlib import Path

import pytest
from snakemake import cli

from clearway.workflow.arguments import Arguments, read_as_typed
from support import ask, read_rows, run, shards, snakemake, write_config

ALL = 64


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.yaml").write_text("density: {occupancies: [3]}")
    (tmp_path / "b.yaml").write_text("seed: 9")
    return write_config(tmp_path)


@pytest.mark.parametrize(
    ("typed", "overlays", "overrides", "targets"),
    [
        ("--configfile a.yaml --configfile=b.yml -n", "a.yaml b.yml", "", ""),
        ("fig4 --configfiles a.yaml b.json", "a.yaml b.json", "", ""),
        ("--configfile a.yaml fig4 tables", "a.yaml", "", "fig4 tables"),
        (
            "--configfile a r/tables/fit.json r/config.json",
            "a r/config.json",
            "",
            "r/tables/fit.json",
        ),
        (
            "--config seed=1 fig4 -nCresults_dir=x --config=a=b",
            "",
            "seed=1 results_dir=x a=b",
            "fig4",
        ),
    ],
)
def test_words_are_sorted_as_meant(typed, overlays, overrides, targets):
    expected = Arguments([*map(Path, overlays.split())], overrides.split(), targets.split())
    assert Arguments.of(read_as_typed(typed.split())) == expected


@pytest.fixture
def settings_of(folder, monkeypatch):
    """What `clearway run` hands to Snakemake for some words, beside two profiles and a home."""
    for name, text in (("one", "cores: 1"), ("site", "retries: 5")):
        (folder / name).mkdir()
        (folder / name / "config.yaml").write_text(text)
    handed = []
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder / "home"))
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.setattr(cli, "available_cpu_count", lambda: ALL)
    monkeypatch.setattr(cli, "args_to_api", lambda settings, _: handed.append(settings) or True)

    def settings(typed):
        ask("run", *typed.split(), cwd=folder)
        return handed.pop()

    return settings


@pytest.mark.parametrize(
    ("typed", "cores"),
    [
        ("", ALL),
        ("--profile site", ALL),
        ("--executor local", ALL),
        ("-pc1", 1),
        ("--core 1", 1),
        ("--workflow-profile one", 1),
        ("--profile one --profile site", 1),
        ("-pj3", None),
    ],
)
def test_all_cores_are_used_unless_snakemake_was_told_otherwise(settings_of, typed, cores):
    assert settings_of(typed).cores == cores


def test_a_target_may_come_anywhere(settings_of):
    settings = settings_of("fig4 -n tables fig2 --until tables --cores 1 fig3 -- fig1")
    assert settings.targets == ["fig4", "tables", "fig2", "fig3", "fig1"]
    assert (set(settings.until), settings.dryrun) == ({"tables"}, True)


def test_the_cores_of_a_profile_that_is_not_named_stand(settings_of, folder, monkeypatch):
    with monkeypatch.context() as environment:
        environment.setenv("SNAKEMAKE_PROFILE", "one")
        assert settings_of("").cores == 1
    (folder / "profiles").mkdir()
    (folder / "one").rename(folder / "profiles/default")
    assert settings_of("").cores == 1


def test_the_shipped_slurm_profile_is_a_layer_and_gives_way_to_the_users(settings_of, folder):
    for typed in ("--profile slurm --profile site", "--profile=slurm/ --profile site"):
        layered = settings_of(f"{typed} --slurm-logdir slurm")
        assert (layered.executor, layered.retries, layered.cores) == ("slurm", 5, None)
        assert str(layered.slurm_logdir) == "slurm"
    (folder / "home/snakemake").mkdir(parents=True)
    (folder / "site").rename(folder / "home/snakemake/slurm")
    own = settings_of("--profile slurm")
    assert (own.executor, own.retries) == (None, 5)


def test_a_config_cannot_be_replaced_by_a_flag_that_cluster_jobs_would_not_get(folder):
    flags = "--replace-workflow-config", "--configfile", "b.yaml"
    assert "--replace-workflow-config is not supported" in snakemake(folder, *flags, status=2)


@pytest.mark.thorough
def test_a_results_folder_can_begin_with_a_dash(folder):
    snakemake(folder, "fit", "--config", "results_dir=-out", command="clearway run")
    assert (folder / "-out/tables/fit.json").exists()


@pytest.mark.parametrize(
    "flags", ["--configfile a.yaml b.yaml", "--configfile a.yaml --configfile b.yaml"]
)
def test_plan_applies_every_overlay(folder, flags):
    lines = ask("plan", *flags.split(), cwd=folder).stdout.splitlines()
    assert [line.split()[4] for line in lines if line.startswith("density")] == ["3"]


@pytest.mark.thorough
def test_targets_can_stand_on_both_sides_of_an_overlay(folder):
    done = run("clearway", "run", "record", "--configfile", "b.yaml", "--", "resolve", cwd=folder)
    assert "Jobs to run: 2." in done.stderr
    assert '"seed": 9' in (folder / "results/config.json").read_text()


@pytest.mark.thorough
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
    assert [path.name for path in folder.rglob("*.parquet")] == ["seed9_v4_0-100.parquet"]


@pytest.mark.thorough
@pytest.mark.parametrize(
    "flags", ["--configfile a.yaml --configfile b.yaml", "--config seed=1 --config results_dir=x"]
)
def test_plain_snakemake_drops_nothing_in_silence(folder, flags):
    printed = snakemake(folder, *flags.split(), status=2)
    assert f"error: Snakemake would heed only the last {flags.split()[0]}: give" in printed
    assert not shards(folder)


@pytest.mark.thorough
def test_a_profiles_value_that_a_flag_replaces_is_named(folder):
    (folder / "site").mkdir()
    (folder / "site/config.yaml").write_text("config: {seed: 7}")
    assert "seed=7 is not used" not in snakemake(folder, "-n", "--profile", "site")
    printed = snakemake(folder, "-n", "--profile", "site", "--config", "results_dir=x")
    assert "the profile's seed=7 is not used" in printed
    snakemake(folder, "-n", "--profile", "site", "--directory", "config", "--config", "seed=1")


def test_a_key_within_a_section_is_given_the_spelling_that_works(folder):
    refusal = ask("plan", "--config", "density:samples=120", cwd=folder, status=2).stderr
    assert "write 'density={samples: 120}'" in refusal
    ask("plan", "--config", "density={samples: 120}", cwd=folder)
