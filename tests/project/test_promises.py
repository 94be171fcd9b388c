"""What was written against a release, or stored by one, still works.

test_surface.py compares every public name with those of the last release.

released/0.1.0 holds a folder that this release made, from a config with every one of its keys.
released/a6fd159 holds shards of the general model, and the estimates that this commit made of them.
released/1.0.0 holds the results of one figure, with their receipts and recipes.
released/1.1.0 holds the same, with the folders settings, targets and receipts.
released/1.2.0 holds the same again, and a sheet of conditions with its answers.
released/1.3.0 holds the results of one figure.
"""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import clearway
from clearway.methods.point import point_with_identity
from clearway.pipeline.aggregate import StoredSamples
from clearway.studies.registry import drawings, load_plan
from support import ROOT, ask, read_rows, shards, snakemake, snapshot
from surface import key_paths

RELEASE = ROOT / "tests/released/0.1.0"
GENERAL = ROOT / "tests/released/a6fd159"


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """The release's folder after a run of today's code, and its shards before that."""
    folder = shutil.copytree(RELEASE, tmp_path_factory.mktemp("upgraded") / "copy")
    before = shards(folder)
    cheaply = ["--config", "figures={only: [fig2, fig3, fig4, new_collapse]}"]
    snakemake(folder, "tables", "fig4", "record", *cheaply)
    return folder, before


@pytest.mark.thorough
@pytest.mark.xdist_group("upgraded")
def test_stored_shards_open_whole_and_the_direct_ones_are_used_again(upgraded):
    folder, before = upgraded
    assert len(before) > 20
    for name in before:
        header, times = clearway.read_shard(folder / "results/samples" / name)
        assert np.array_equal(times, pd.read_parquet(RELEASE / "results/samples" / name))
        assert len(times) == header["stop"] - header["start"]
    assert before.items() <= shards(folder).items()
    points = tuple(name.rpartition("/")[0] + "/" for name in before if name.startswith("direct"))
    assert not [name for name in shards(folder).keys() - before if name.startswith(points)]
    then, now = (pd.read_csv(f / "results/tables/points/fit.csv") for f in (RELEASE, folder))
    assert now.mfpt.tolist() == pytest.approx(then.mfpt.tolist(), rel=1e-12)


@pytest.mark.thorough
@pytest.mark.xdist_group("upgraded")
def test_every_column_and_key_of_every_output_is_still_there(upgraded):
    stored = [*RELEASE.glob("results/**/*.csv"), *RELEASE.glob("results/**/*.json")]
    assert len(stored) == 18
    for then in stored:
        now = upgraded[0] / then.relative_to(RELEASE)
        if then.suffix == ".csv":  # as Python's own reader sees them, so with no byte-order mark
            columns = list(read_rows(then)[0])
            assert list(read_rows(now)[0])[: len(columns)] == columns, then.name
        else:
            assert key_paths(json.loads(then.read_bytes())) <= key_paths(
                json.loads(now.read_bytes())
            ), then
    points = pd.read_csv(upgraded[0] / "results/tables/mfpt.csv")
    assert not points.duplicated(["dim", "particles", "half_width", "method"]).any()
    then, now = (read_rows(f / "results/tables/claims.csv") for f in (RELEASE, upgraded[0]))
    assert {row["key"] for row in then} <= {row["key"] for row in now}


def test_the_general_models_stored_shards_give_their_released_estimates():
    tables = (read_rows(path) for path in GENERAL.glob("results/tables/points/*.csv"))
    released = {
        (row["method"], float(row["mfpt"]), float(row["stderr"])) for t in tables for row in t
    }
    kinds = set()
    for folder in GENERAL.glob("results/samples/*/*"):
        ((header, times),) = map(clearway.read_shard, folder.iterdir())
        point = point_with_identity(header)
        ours = point.restored(header).summarise(times)
        assert (ours.method, pytest.approx(ours.mfpt), pytest.approx(ours.stderr)) in [*released]
        kinds.add((ours.counted, ours.system.is_plain))
    assert len(kinds) == 5  # samples and trials of both models, and starts that are occupied


@pytest.mark.thorough
def test_a_run_would_use_them(monkeypatch):
    monkeypatch.chdir(GENERAL)
    plan, results = load_plan(), GENERAL / "results"
    stored = [one for one in plan.shards(plan.samples) if one.path(results).parent.exists()]
    assert len(stored) > 25
    assert not [file for shard in stored for file in shard.missing(results)]
    ours = StoredSamples(plan.shards(plan.studies["density"]), results).estimates()
    released = [float(row["mfpt"]) for row in read_rows(results / "tables/points/density.csv")]
    assert [one.mfpt for one in ours] == pytest.approx(released, rel=1e-12)


@pytest.mark.parametrize(
    "name", ["config/shipped.yaml", "config/quick.yaml", "results/config.json"]
)
def test_stored_configs_open(name):
    assert "fig4" in [drawing.stem for drawing in drawings(load_plan([RELEASE / name]).config)]


@pytest.mark.thorough
def test_the_commands_on_a_folder(tmp_path):
    ask("init", tmp_path)
    for words in (["--version"], ["plan", "-h"], ["run", "--help"]):
        assert "clearway" in ask(*words).stdout
    assert "In all" in ask("plan", "--configfile=config/quick.yaml", cwd=tmp_path).stdout


def test_a_program_for_the_first_release_still_runs():
    system = clearway.System(dim=1, particles=6, half_width=2)
    assert clearway.System.from_occupancy(dim=1, occupancy=3, half_width=2) == system
    for amount in ({"occupancy": 3}, {"density": "1.5/um"}, {"particles": 6}):
        physical = clearway.PhysicalSystem.parse(
            dim=1, radius="1 um", diffusivity="2 um^2/s", half_width="2 um", **amount
        )
        assert (physical.system, physical.time_scale) == (system, 0.5)

    shared = {"seed": 1, "cores": 1, "budget": 60}
    found = clearway.mfpt(system=system, method="direct", samples=400, **shared)
    assert isinstance(found, clearway.Estimate)
    assert (found.method, found.samples, found.warning) == ("direct", 400, "")
    assert found.mfpt == pytest.approx(found.times.mean()) == pytest.approx(10**found.log10_mfpt)
    assert found.stderr == pytest.approx(found.mfpt * found.relative_error)
    assert [type(value) for value in found.chance_within(time=1)] == [float, float]
    assert clearway.mfpt(system, "auto", precision=0.1).relative_error <= 0.1

    limit = clearway.threshold(dim=1, half_width=2, time=5, precision=0.1, **shared)
    assert limit == clearway.Threshold(limit.occupancy, limit.stderr)
    assert limit.dilution(occupancy=2 * limit.occupancy)[0] == 2
    cube = clearway.capacitance(dimension=4, precision=0.01, **shared)
    assert cube == clearway.Capacitance(4, cube.capacitance, cube.stderr)

    with pytest.raises(clearway.InputError) as bad_input:
        clearway.System(4, 1, 2)
    with pytest.raises(clearway.ShardError) as bad_shard:
        clearway.read_shard(path=RELEASE / "config/config.yaml")
    assert all(isinstance(e.value, clearway.ClearwayError) for e in (bad_input, bad_shard))


@pytest.fixture
def first_release(tmp_path):
    """A folder in which 1.0.0 ran the target fig4 of the quick config."""
    shutil.unpack_archive(ROOT / "tests/released/1.0.0/fig4.tar.gz", tmp_path)
    return tmp_path


@pytest.mark.thorough
def test_verify_reads_the_recipes_of_release_1_and_knows_what_its_run_made(first_release):
    assert "shards and 3 tables match the reference." in ask("verify", cwd=first_release).stdout
    table = first_release / "results/quick/tables/points/fit.csv"
    table.write_text(table.read_text().replace("direct", "paper", 1))
    assert "which has method" in ask("verify", cwd=first_release, status=1).stdout
    table.unlink()
    next(first_release.rglob("*.parquet")).unlink()
    assert "1 shard and 1 table are missing" in ask("verify", cwd=first_release, status=1).stdout


@pytest.mark.thorough
def test_a_run_in_a_folder_of_release_1_draws_no_shard_again(first_release):
    def samples():
        return snapshot(first_release / "results/quick/samples")

    before = samples()
    printed = snakemake(first_release, "fig4", "--configfile", ROOT / "config/quick.yaml")
    assert "rule figure:" in printed
    assert "shards and 3 tables match the reference." in ask("verify", cwd=first_release).stdout
    assert samples() == before


@pytest.mark.parametrize("name", ["conditions.csv", "answers.csv", "answers.xlsx"])
def test_a_stored_sheet_gives_its_released_answers(name):
    stored = ROOT / "tests/released/1.2.0"
    found, released = (
        clearway.conditions(stored / name, precision=0.1),
        pd.read_csv(stored / "answers.csv"),
    )
    assert list(found) == list(released)
    assert found.mfpt.tolist() == pytest.approx(released.mfpt.tolist(), rel=1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize("release", ["1.1.0", "1.2.0", "1.3.0"])
def test_a_later_releases_folder_is_verified_and_draws_no_shard_again(tmp_path, release):
    shutil.unpack_archive(ROOT / "tests/released" / release / "fig4.tar.gz", tmp_path)
    assert "shards and 3 tables match the reference." in ask("verify", cwd=tmp_path).stdout
    before = snapshot(tmp_path / "results/quick/samples")
    printed = snakemake(tmp_path, "fig4", "--configfile", ROOT / "config/quick.yaml")
    assert printed.count("with no record") == 1
    assert "shards and 3 tables match the reference." in ask("verify", cwd=tmp_path).stdout
    assert snapshot(tmp_path / "results/quick/samples") == before
