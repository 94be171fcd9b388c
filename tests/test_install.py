"""The package, installed outside the checkout, and the pins."""

import tomllib
from importlib import metadata

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import clearway
from support import ROOT, install, run, write_config

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PINS = [
    line for line in (ROOT / "envs/requirements.txt").read_text().splitlines() if line[0] != "#"
]


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_an_installed_package_draws_figures_in_an_empty_folder(sources, tmp_path, kind):
    command = install(sources[kind], tmp_path)
    folder = tmp_path / "my project"
    run(command, "init", folder, cwd=tmp_path)
    assert (folder / "config/quick.yaml").read_text() == (ROOT / "config/quick.yaml").read_text()
    write_config(folder)
    run(command, "run", *([] if kind == "wheel" else ["fig4", "record"]), cwd=folder)
    assert (folder / "results/figures/fig4.pdf").exists()
    assert ('"commit": null' in (folder / "results/provenance.json").read_text()) == (kind != "git")


def test_the_conda_environment_has_the_same_pins():
    environment = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    assert environment["dependencies"][-1] == {"pip": PINS}


def test_the_pins_satisfy_the_project_and_all_that_it_depends_on():
    pins = dict(line.split("==") for line in PINS)
    waiting = [
        *map(Requirement, PROJECT["project"]["dependencies"] + PROJECT["build-system"]["requires"])
    ]
    seen = set()
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        assert pins[name] in requirement.specifier
        if name not in seen:
            seen.add(name)
            needs = map(Requirement, metadata.requires(name) or [])
            linux = {"sys_platform": "linux", "python_version": "3.11", "extra": ""}
            waiting += [need for need in needs if not need.marker or need.marker.evaluate(linux)]


def test_the_citation_has_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == clearway.__version__
