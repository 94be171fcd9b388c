"""Imports point one way, and a study, a method or a parameter is added in one place."""

import ast
import json
import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from clearway.location import PACKAGE
from support import ROOT, ask, copy_of_the_project, read_rows, run, snakemake, write_config

LAYERS = [
    "arrays", "errors", "files", "location", "portable", "formatting", "progress", "model",
    "theory", "inputs", "kernels", "tuning", "methods", "derived", "plotting", "questions",
    "config", "pipeline", "studies", "verification", "report", "workflow", "cli",
]  # fmt: skip

METHOD = """
from clearway.methods.direct import WholeWaits
from clearway.methods.method import METHODS

class Doubled(WholeWaits):
    method = METHODS["doubled"]

    def simulate(self, draws):
        return 2 * super().simulate(draws)

ESTIMATORS = [Doubled]
"""
PARAMETER = '    tilt: float = parameter("number", "A slope.", default=0.0, tag="t")\n'
OF_A_SPECIES = """
    nap: float = parameter(
        "time", "How long it naps.", default=0.0, term="nap length", is_simulated=True
    )
"""
IDENTITIES = """
import json
from clearway import System
from clearway.methods import point
from clearway.methods.method import DIRECT
from clearway.studies.extensions.scenarios.scenario import Scenario

scenario = dict(name="a", dim=1, radius="1 m", diffusivity="1 m2/s", deadline="1 s", occupancy=2)
systems = System(1, 20, 10), Scenario(**scenario, half_width=10, tilt="0.5").physical().system
point.SIMULATED |= {"tilt"}
points = [point.point_of(system, DIRECT) for system in systems]
print(json.dumps([[p.name, int(p.stream_key(1)[0]), p.identity] for p in points]))
"""
REFUSALS = """
from clearway import InputError, System, mfpt
from clearway.theory.formula import paper_formula

system = System(1, 20, 10, tilt=0.5)
print(paper_formula(system).caveat)
for method in ("auto", "direct", "paper", "rare"):
    try:
        mfpt(system, method)
    except InputError as error:
        print(error)
"""


def edit(path, old, new):
    assert path.read_text().count(old) == 1
    path.write_text(path.read_text().replace(old, new))


def in_copy(folder, *words):
    return run(sys.executable, *words, env={"PYTHONPATH": str(folder / "scripts")}).stdout


def imported_files(path):
    """The package's files that one of them imports, inside its functions too."""
    modules = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    bases = [PACKAGE.parent.joinpath(*module.split(".")) for module in modules]
    files = (file for base in bases for file in (base / "__init__.py", base.with_suffix(".py")))
    return {file for file in files if file.is_relative_to(PACKAGE) and file.is_file()}


def test_imports_point_one_way_and_never_in_a_circle():
    graph = {path: imported_files(path) for path in PACKAGE.rglob("[!_]*.py")}
    for path, imported in graph.items():
        for other in imported - {PACKAGE / "__init__.py"}:
            upper, lower = (
                LAYERS.index(Path(f.relative_to(PACKAGE).parts[0]).stem) for f in (path, other)
            )
            assert lower <= upper, f"{path} imports {other}"
    TopologicalSorter(graph).prepare()


def test_the_papers_studies_use_none_of_the_extensions():
    for path in PACKAGE.glob("studies/paper/**/*.py"):
        assert not [file for file in imported_files(path) if "extensions" in file.parts], path


@pytest.mark.thorough
def test_the_snakefile_loads_no_study_and_planning_nothing_heavy():
    def loaded_by(module):
        script = f"import sys, {module}; print(*sys.modules)"
        return set(run(sys.executable, "-c", script).stdout.split())

    assert not loaded_by("clearway.workflow.hooks") & {"clearway.studies.registry", "pydantic"}
    planning = loaded_by("clearway.studies.outlining")
    assert "clearway.studies.paper.fit.study" in planning
    assert not planning & {"numba", "matplotlib", "pandas", "scipy"}


@pytest.mark.thorough
def test_the_documented_study_and_a_new_method_each_take_one_more_line(finished):
    snakefile, package = copy_of_the_project(finished), finished / "scripts/clearway"
    page = (ROOT / "docs/architecture.md").read_text()
    files = re.findall(r"`(studies/extensions/pair/[\w.]+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL)
    assert len(files) == 3
    (package / "studies/extensions/pair").mkdir()
    for name, text in files:
        (package / name).write_text(text)
    edit(
        package / "studies/registry.py",
        '    "extensions.mixing",\n',
        '    "extensions.mixing",\n    "extensions.pair",\n',
    )
    (package / "methods/doubled.py").write_text(METHOD)
    edit(
        package / "methods/method.py",
        "SLOW, TRUNCATED)",
        'SLOW, TRUNCATED, Method(*["doubled"] * 3, 1))',
    )

    changes = {"density": {"method": "doubled"}, "figures": {"only": ["fig4", "pair_time"]}}
    write_config(finished, pair={"half_widths": [1.25, 2]}, **changes)
    snakemake(finished, snakefile=snakefile, afresh=True)
    drawn = read_rows(finished / "results/figures/pair_time.csv")
    assert [round(10 ** float(row["y"]), 1) for row in drawn] == [0.9, 0.4]
    report = (finished / "results/report.html").read_text()
    assert 'id="pair_time"' in report
    assert "100 samples a point by the doubled method" in report


@pytest.mark.thorough
def test_a_parameter_is_declared_once_and_refused_by_all_that_do_not_declare_it(tmp_path):
    copy_of_the_project(tmp_path)
    last = '    trapped_diffusivity: float = _of_a_lone_species("trapped_diffusivity")\n'
    edit(tmp_path / "scripts/clearway/model/specification.py", last, last + PARAMETER)
    plain, tilted = json.loads(in_copy(tmp_path, "-c", IDENTITIES))
    assert plain[0] == "direct/d1_n20_L10"
    assert plain == json.loads(in_copy(ROOT, "-c", IDENTITIES.replace(', tilt="0.5"', "")))[0]
    assert (tilted[0], tilted[2]) == ("direct/d1_n20_L10_t0.5", plain[2] | {"tilt": 0.5})
    assert tilted[1] != plain[1]
    flags = ["--dim", "1", "--occupancy", "2", "--samples", "50", "--tilt", "0.5", "--json"]
    flags += ["--method", "paper"]
    refusals = in_copy(tmp_path, "-c", REFUSALS).splitlines()
    assert len(refusals) == 5
    assert all("tilt" in line for line in refusals)
    declared = 'PAPERS_FEATURES = frozenset({"tilt", "start"})'
    edit(
        tmp_path / "scripts/clearway/model/specification.py",
        'PAPERS_FEATURES = frozenset({"start"})',
        declared,
    )
    assert json.loads(in_copy(tmp_path, "-m", "clearway", "mfpt", *flags))["tilt"] == 0.5


@pytest.mark.thorough
def test_a_species_parameter_is_declared_in_one_file_and_works_everywhere(tmp_path):
    copy_of_the_project(tmp_path)
    checks = "\n    def __post_init__(self) -> None:\n        off_rate"
    edit(tmp_path / "scripts/clearway/model/species.py", checks, OF_A_SPECIES + checks)
    cell = "--dim=1", "--occupancy=2", "--radius=1um", "--diffusivity=2um^2/s", "--samples=50"

    def answer(*words):
        return json.loads(in_copy(tmp_path, "-m", "clearway", *words, *cell, "--json"))

    napping = answer("mfpt", "--nap", "250ms")
    assert napping["nap"] == napping["species"][0]["nap"] == 0.25
    (tmp_path / "sheet.csv").write_text("Nap (ms)\n250\n0\n")
    rows = answer("conditions", tmp_path / "sheet.csv")["rows"]
    assert rows[0]["mfpt"] == napping["mfpt"]
    assert rows[1]["mfpt"] == json.loads(ask("mfpt", *cell, "--json").stdout)["mfpt"]
    answer("sweep", "--vary", "nap=100,250ms", "--plot", tmp_path / "nap.svg")
    assert "Nap length (ms)" in (tmp_path / "nap.svg").read_text()
