"""Each script of the paper's chain loads what the paper's model uses, and no extension."""

import json
import sys
from fnmatch import fnmatch

import pytest

from clearway import System
from clearway.location import PACKAGE
from clearway.methods.method import DIRECT, PAPER, RARE
from clearway.methods.point import point_of
from clearway.pipeline.records import Records
from clearway.pipeline.shards import Shard, describe_shards
from clearway.studies.registry import PACKAGES
from support import ROOT, run, snakemake, write_config

pytestmark = pytest.mark.thorough

# Any job may load these packages, and the modules at the top of clearway.
OF_ANY_JOB = ["pipeline/", "workflow/"]
TO_MEASURE = ["model/", "theory/", "tuning/", "methods/", "kernels/"]
TO_FIT = ["model/__init__.py", "model/geometry.py", "model/limits.py", "theory/", "studies/"]
TO_DRAW = ["methods/__init__.py", "methods/method.py", "methods/uniforms.py", "plotting/"]
MAY_LOAD = {
    "simulate": TO_MEASURE,
    "aggregate": TO_MEASURE,
    "fit": TO_FIT,
    "limit": TO_FIT,
    "figure": TO_FIT + TO_DRAW,
}
# The parts of those packages that only an extension needs.
EXTENSIONS = [
    "studies/extensions/*", "studies/registry.py", "methods/slow/*", "methods/frames.py",
    "methods/truncated.py", "model/hard.py", "model/lasting.py", "model/sites.py",
    "model/trapping.py", "theory/sausage.py", "pipeline/listed.py",
]  # fmt: skip
SIMULATE = """
import runpy, sys
from pathlib import Path

runpy.run_path(sys.argv[1])["main"](*map(Path, sys.argv[2:]))
print(*(module.__file__ for name, module in sys.modules.items() if name.startswith("clearway")))
"""


def trespasses(rule, files):
    """The package's files, among some that a rule loaded, that it should not have."""
    inner = [name.rpartition("clearway/")[2] for name in files if "clearway/" in name]
    assert len(inner) > 5
    allowed = *OF_ANY_JOB, *MAY_LOAD[rule]
    return [
        name
        for name in inner
        if ("/" in name and not name.startswith(allowed))
        or any(fnmatch(name, pattern) for pattern in EXTENSIONS)
    ]


def loaded_to_simulate(points, folder):
    shards = describe_shards(Shard(point, 0, 0, 2) for point in points)
    (folder / "batch.json").write_text(json.dumps(shards))
    files = folder / "batch.json", folder, folder / "receipt.txt"
    return run(sys.executable, "-c", SIMULATE, ROOT / "scripts/simulate.py", *files).stdout.split()


def test_simulating_the_papers_model_loads_no_extension(tmp_path):
    small, large = System(1, 6, 3), System.from_occupancy(2, 3)
    methods = (small, DIRECT), (large, DIRECT), (small, PAPER), (System.from_gap(5, 0.01), RARE)
    points = [point_of(*each) for each in methods]
    assert trespasses("simulate", loaded_to_simulate(points, tmp_path)) == []


def test_an_extension_is_loaded_when_a_system_asks_for_it(tmp_path):
    trapped = System(1, 6, 3, trapped_share=0.3, trapped_time=0.1)
    loaded = loaded_to_simulate([point_of(trapped, DIRECT)], tmp_path)
    assert "model/trapping.py" in trespasses("simulate", loaded)


def test_the_papers_tables_and_figures_load_no_extension(tmp_path):
    write_config(tmp_path, figures={"only": ["fig2", "fig4", "supp_fit", "supp_capacitance"]})
    snakemake(tmp_path, "paper", afresh=True)
    records = Records(tmp_path / "results").by_job
    for rule, pattern in (
        ("aggregate", "tables/points/*"),
        ("fit", "tables/fit.json"),
        ("limit", "tables/capacitance.csv"),
        ("figure", "figures/*"),
    ):
        jobs = [job for job in records if fnmatch(job, pattern)]
        assert jobs
        for job in jobs:
            assert trespasses(rule, records[job].software) == [], job


def test_the_registry_names_no_study_but_in_its_list():
    for name in ("registry", "jobs", "outlining", "outputs"):
        text = (PACKAGE / "studies" / f"{name}.py").read_text()
        assert "studies.paper" not in text
        assert "studies.extensions" not in text
        for study in PACKAGES:
            assert f'"{study}"' not in text
            assert f"config.{study}" not in text
