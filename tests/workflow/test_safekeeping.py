"""A run deletes nothing, and moves aside any file that is not as it recorded writing it."""

import json
import os
import random
import re
import shutil
import time

import pytest

from support import ROOT, TINY, ask, left_out_of_date, snakemake, tables, write_config

MORE = {"occupancies": [2, 3, 4]}
MODULE = f"""
module ours:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    config: {TINY!r}

use rule * from ours
"""


def put(results, names, text="mine"):
    """Put a file of the user's at each path."""
    for name in names:
        (results / name).parent.mkdir(parents=True, exist_ok=True)
        (results / name).write_text(text)


def backups(folder):
    return {path.name: path.read_bytes() for path in folder.glob("results/**/*.bak")}


def test_a_changed_output_is_moved_aside_and_no_backup_is_overwritten(finished, undisturbed):
    put(finished / "results", ["figures/fig4.eps", "figures/fig4.csv.bak"], "older")
    put(finished / "results", ["figures/fig4.csv", "figures/fig4.png", "tables/claims.csv"])
    last_lines = snakemake(finished, command="clearway run").partition("Done in")[2]
    kept = {"fig4.csv.1.bak", "fig4.png.bak", "claims.csv.bak"}
    assert backups(finished) == dict.fromkeys(kept, b"mine") | {"fig4.csv.bak": b"older"}
    assert set(re.findall(r"was changed after .* kept as \S+/(\S+)", last_lines)) == kept
    assert (finished / "results/figures/fig4.eps").read_text() == "older"
    assert tables(finished).items() > tables(undisturbed).items()


@pytest.mark.thorough
@pytest.mark.parametrize("way", ["snakemake", "no hooks", "module"])
def test_a_file_with_no_record_is_moved_aside_only_by_the_job_that_replaces_it(tmp_path, way):
    results = write_config(tmp_path) / "results"
    put(results, ["config.json", "provenance.json", "report.html"])
    (tmp_path / "Snakefile").write_text(MODULE)
    snakefile = tmp_path / "Snakefile" if way == "module" else None
    flags = ["--no-hooks"] if way == "no hooks" else []
    printed = snakemake(tmp_path, "resolve", "record", *flags, snakefile=snakefile)
    assert backups(tmp_path) == dict.fromkeys(["config.json.bak", "provenance.json.bak"], b"mine")
    assert printed.count("moved aside 2 files with no record") == 1
    assert (results / "report.html").read_text() == "mine"
    assert left_out_of_date(printed) == {"report.html"}


@pytest.mark.thorough
def test_a_link_is_moved_aside_and_what_it_names_is_left_alone(finished):
    put(finished, ["thesis/fit.json"])
    (finished / "results/tables/fit.json").unlink()
    (finished / "results/tables/fit.json").symlink_to(finished / "thesis/fit.json")
    snakemake(finished, "fit")
    assert (finished / "thesis/fit.json").read_text() == "mine"
    assert (finished / "results/tables/fit.json.bak").is_symlink()


@pytest.mark.thorough
def test_a_job_that_fails_leaves_the_old_outputs_and_the_users(finished):
    put(finished / "results", ["tables/points/fit.csv"])
    before = tables(finished)
    for shard in finished.glob("results/samples/direct/d1_n[234]0_*/*.parquet"):
        shard.write_bytes(bytes(shard.stat().st_size))
    printed = snakemake(finished, "-R", "aggregate", "-k", "--latency-wait", 0, status=1)
    assert printed.count("Error in rule aggregate") >= 2
    assert tables(finished) == before


ROD = {"name": "Rod", "dim": 1, "radius": "1 um", "diffusivity": "1 um2/s", "half_width": 10}
ROD |= {"occupancy": 2, "deadline": "1 s"}
# Each edit has two sides, between which a sequence goes to and fro.
EDITS = {
    "density": (TINY["density"], TINY["density"] | MORE),
    "fit": (TINY["fit"], TINY["fit"] | {"grid": 30}),
    "capacitance": (TINY["capacitance"], TINY["capacitance"] | {"trials": 600}),
    "scenarios": ([ROD | {"vary": "barrier=0,1"}], [ROD | {"vary": "barrier=0,2"}]),
    "figures": (
        {"only": ["fig1", "fig4", "sweeps"]},
        {"only": ["fig1", "sweeps"], "formats": "eps"},
    ),
    "seed": (2016, 7),
}
TARGETS = (
    "fig1", "sweeps", "tables", "fit", "claims", "results/tables/points/density.csv",
    "results/tables/mfpt.csv", "results/tables.xlsx", "results/report.html",
)  # fmt: skip
PLACES = (
    "figures/fig1.png", "figures/fig1.eps", "figures/fig4.csv", "figures/mine.png", "config.json",
    "tables/points/density.csv", "tables/fit.json", "tables/claims.csv", "tables/mine.csv",
    "report.html", "tables.xlsx",
)  # fmt: skip


class User:
    """Takes random steps in a project, and remembers all that they wrote."""

    def __init__(self, folder, seed):
        self.folder, self.generator = folder, random.Random(seed)
        self.sides = dict.fromkeys(EDITS, 0)
        self.notes = []

    def write_config(self, folder):
        config = TINY | {key: EDITS[key][side] for key, side in self.sides.items()}
        put(folder, ["config/config.yaml"], json.dumps(config | {"scan": {"precision": 0.2}}))
        return folder

    def edit_the_config(self):
        for key in self.generator.sample(sorted(EDITS), 2):
            self.sides[key] = 1 - self.sides[key]
        self.write_config(self.folder)

    def edit_or_add_files(self):
        for name in self.generator.sample(PLACES, 3):
            self.notes.append(f"<my note {len(self.notes)}>".encode())
            with (self.folder / "results" / name).open("ab") as file:
                file.write(self.notes[-1])

    def run_a_target(self):
        command = self.generator.choice(["snakemake", "clearway run"])
        flags = self.generator.choice([[], [], ["--no-hooks"], ["--rerun-triggers", "mtime"]])
        snakemake(self.folder, self.generator.choice(TARGETS), *flags, command=command)

    def touch(self):
        snakemake(self.folder, "--touch")

    def renew_the_dates(self):
        for path in sorted(self.folder.glob("results/**/*")):
            os.utime(path, (time.time() - self.generator.random(),) * 2)

    def drop_snakemakes_folder(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def files(self):
        paths = self.folder.glob("results/**/[!.]*.*")
        return {path: path.read_bytes() for path in paths if path.is_file()}

    def take(self, step):
        before = self.files()
        step()
        after = self.files()
        assert before.keys() <= after.keys(), step.__name__
        for note in self.notes:
            assert any(note in contents for contents in after.values()), step.__name__


def outputs(folder):
    """The tables, the figures' data and the text of the report."""
    found = tables(folder) | {p.name: p.read_bytes() for p in folder.glob("results/figures/*.csv")}
    report = (folder / "results/report.html").read_text()
    return found | {"report": re.sub(r"data:[^\"]+|[^.>]*match the reference[^<]*", "", report)}


@pytest.mark.thorough
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(1, 6))]
)
def test_any_sequence_of_steps_loses_nothing_and_ends_as_a_fresh_run(tmp_path, seed):
    user = User(tmp_path / "used", seed)
    snakemake(user.write_config(user.folder))
    steps = 4 * [user.edit_the_config, user.edit_or_add_files, user.run_a_target]
    steps += 2 * [user.renew_the_dates, user.drop_snakemakes_folder, user.run_a_target]
    for step in user.generator.sample([*steps, user.touch], len(steps) + 1):
        user.take(step)
    user.take(lambda: snakemake(user.folder))
    snakemake(user.write_config(tmp_path / "fresh"))
    assert outputs(user.folder).items() >= outputs(tmp_path / "fresh").items()
    assert "Nothing to be done" in snakemake(user.folder)


@pytest.mark.thorough
@pytest.mark.parametrize("command", ["snakemake", "clearway run"])
@pytest.mark.parametrize("named", ["results/tables/conditions.csv", "config/../link.csv"])
def test_a_sheet_among_the_outputs_is_refused(tmp_path, named, command):
    sheet = tmp_path / "results/tables/conditions.csv"
    sheet.parent.mkdir(parents=True)
    sheet.write_text("dim,N0\n1,2\n")
    (tmp_path / "link.csv").symlink_to(sheet)
    write_config(tmp_path, conditions={"file": named})
    printed = snakemake(tmp_path, "fig4", command=command, status=2)
    assert "own output tables/conditions.csv" in printed
    assert [*tmp_path.glob("results/**/*.*")] == [sheet]


@pytest.mark.parametrize("command", ["snakemake", "clearway run"])
def test_the_stored_config_is_an_input_only_where_it_would_not_change(finished, command):
    stored = "--configfile", "results/config.json"
    assert "Nothing to be done" in snakemake(finished, *stored, command=command)
    printed = snakemake(finished, *stored, "--config", "seed=7", command=command, status=2)
    assert "own output config.json" in printed
    assert json.loads((finished / stored[1]).read_text())["seed"] == 2016


def test_a_path_through_a_new_folder_does_not_hide_the_input(tmp_path):
    (tmp_path / "z.csv").write_text("dim,N0\n1,2\n")
    done = ask("conditions", "z.csv", "--csv", "new/../z.csv", cwd=tmp_path, status=2)
    assert "is the sheet that is being read" in done.stderr
    assert (tmp_path / "z.csv").read_text() == "dim,N0\n1,2\n"
