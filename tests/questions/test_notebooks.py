"""What a notebook needs: plots on its own axes, real waits, changed copies, and plain errors."""

import math
import re
import sys

import nbformat
import numpy as np
import pandas as pd
import pint
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import clearway
from clearway import InputError, PhysicalSystem, Species, System
from support import ROOT, ask, run

crowd = System.from_occupancy
CELL = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", density="300/um^2")
STUCK = Species(6, diffusivity=0, off_rate=1e-5)
BY_ESTIMATOR = {
    "lockstep": (System(1, 4, 2), "direct"),
    "paper": (System(1, 4, 2), "paper"),
    "whole waits": (crowd(2, 3), "direct"),
    "occupied starts": (crowd(2, 5, at_most=7), "direct"),
    "strata": (System.from_species(2, [Species(250), STUCK], 10), "direct"),
    "shortened waits": (crowd(2, 6, 5, barrier=0.4, sites=40), "direct"),
    "paired trials": (crowd(2, 30), "rare"),
    "trials from clear": (crowd(2, 12, binding_rate=0.5), "rare"),
    "clock": (System.from_species(2, [Species(1300), STUCK], 10), "auto"),
    "a size": (crowd(2, 30, size=0.12), "auto"),
    "a hole anywhere": (crowd(2, 30, anywhere=1e4), "auto"),
    "a uniform start": (crowd(2, 22, barrier=0.5, start="uniform"), "rare"),
    "frames": (crowd(1, 2, frame_interval=0.7), "direct"),
    "frames by trials": (crowd(2, 8, frame_interval=3, sites=1000), "rare"),
    "a time to stay clear": (crowd(1, 1, clear_for=0.3), "auto"),
}


@pytest.mark.parametrize("name", BY_ESTIMATOR)
def test_drawn_waits_have_the_measured_distribution(name):
    found = clearway.mfpt(*BY_ESTIMATOR[name], precision=0.04)
    assert found.estimator == name or name.startswith(("a ", "frames"))
    waits = found.sample(400_000)
    error = waits.std() / math.sqrt(len(waits))
    assert abs(waits.mean() - found.mfpt) < 4 * error + 0.01 * found.mfpt
    for time in (0, found.system.clear_for, *np.quantile(waits, [0.3, 0.9, 0.99])):
        assert np.mean(waits <= time) == pytest.approx(found.chance_within(time)[0], abs=0.006)
    assert waits.min() >= found.system.clear_for
    if interval := found.system.frame_interval:
        assert np.allclose(waits / interval, np.rint(waits / interval))


def test_drawn_waits_are_in_seconds_and_follow_their_seed():
    found = clearway.mfpt(CELL, precision=0.05)
    assert found.sample(50_000).mean() == pytest.approx(found.seconds, rel=0.03)
    assert np.array_equal(found.sample(3, seed=1), found.sample(3, seed=1))
    assert not np.array_equal(found.sample(3, seed=1), found.sample(3))
    assert not clearway.mfpt(System(1, 2, 3, at_most=2)).sample(5).any()
    with pytest.raises(InputError, match="`count` must be a whole number"):
        found.sample(2.5)


def test_each_plot_goes_on_the_users_axes_and_leaves_the_rest_alone(tmp_path):
    rough = {"precision": 0.2, "as_frame": False}
    results = [
        clearway.mfpt(CELL, precision=0.1),
        clearway.sweep(CELL, "barrier", [0, 1], **rough),
        clearway.sweep(CELL, {"barrier": [0, 1], "at_most": [0, 1]}, time="2 s", **rough),
        clearway.uncertainty(dim=1, occupancy="2 to 3", draws=16),
        clearway.film(CELL, frames=3),
    ]
    figure = Figure()
    *panels, untouched = figure.subplots(2, 3).flat
    for result, axes in zip(results, panels, strict=True):
        assert result.plot(ax=axes) is figure
        assert axes.has_data()
    assert not untouched.has_data()
    assert not figure.legends
    results[0].plot(tmp_path / "own.pdf", ax=panels[0])
    assert (tmp_path / "own.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match="`ax` must be one pair"):
        results[0].plot(ax=panels)


def test_two_results_on_one_pair_of_axes_can_be_compared():
    axes = Figure().subplots()
    found = [clearway.mfpt(CELL.replace(radius=r), precision=0.1) for r in ("50 nm", "120 nm")]
    for each in found:
        each.plot(ax=axes)
    first, second = (line for line in axes.lines if "interval" in line.get_label())
    assert first.get_color() != second.get_color()
    assert axes.get_xlabel() == "Time (s)"
    assert axes.get_xlim()[0] < found[0].seconds < found[1].seconds < axes.get_xlim()[1]


def test_a_changed_copy_is_the_system_that_parse_would_give():
    parse = PhysicalSystem.parse
    assert CELL.replace(radius="50 nm") == parse(2, "50 nm", "0.1 um^2/s", density="300/um^2")
    assert CELL.replace(occupancy=3) == parse(2, "100 nm", "0.1 um^2/s", occupancy=3)
    assert CELL.replace(occupancy=3, density=None) == CELL.replace(occupancy=3)
    bound = CELL.replace(binding_rate="1/s")
    assert bound.replace(binding_rate=None) == CELL != bound
    mixed = CELL.replace(species=["name=tall, occupancy=2"]).replace(**{"tall.radius": "130 nm"})
    assert [species.radius for species in mixed.system.kinds] == [1, 1.3]
    assert mixed.replace(species=[]) == CELL
    with pytest.raises(InputError, match="did you mean radius"):
        CELL.replace(radus="50 nm")
    with pytest.raises(InputError, match="occupancy and density say the same thing"):
        CELL.replace(occupancy=3, density="1/um^2")


def test_a_sweep_takes_an_array_with_a_unit():
    radii = np.array([50, 70])
    typed = clearway.sweep(CELL, "radius", "50nm, 70nm", precision=0.2)
    nanometre = pint.UnitRegistry().nm
    for values, unit in (radii, "nm"), ((radii, "nm"), None), (radii * nanometre, None):
        assert clearway.sweep(CELL, "radius", values, unit=unit, precision=0.2).equals(typed)
    with pytest.raises(InputError, match="only plain numbers can be given the unit 'um'"):
        clearway.sweep(CELL, "radius", radii * nanometre, unit="um")


def test_pandas_does_not_hide_a_sweeps_answer():
    table = clearway.sweep(CELL, "radius", "50nm, 70nm", precision=0.2)
    with pd.option_context("display.max_columns", 6):
        assert table.answer[0] in repr(table)
    assert table.answer[0].endswith(" ms")
    assert list(table)[-3:] == ["estimator", "seed", "answer"]


@pytest.mark.parametrize(
    "question",
    [
        lambda: clearway.mfpt(CELL.replace(binding_rate="1000/s"), precision=0.02, progress=True),
        lambda: clearway.threshold(CELL, "5 s", precision=0.05, progress=True),
        lambda: clearway.sweep(CELL, "barrier", [0, 1, 2], precision=0.1, progress=True),
    ],
    ids=["mfpt", "threshold", "sweep"],
)
def test_the_bar_never_runs_backwards(question, capsys, monkeypatch):
    monkeypatch.setattr("clearway.progress._SHORTEST_PAUSE", 0)
    question()
    shown = [int(number) for number in re.findall(r"(\d+)%", capsys.readouterr().err)]
    assert shown == sorted(shown)
    assert shown[-1] == 100
    assert len(set(shown)) > 2


@pytest.mark.parametrize(
    ("question", "named"),
    [
        (lambda: clearway.mfpt({"dim": 2}), "`occupancy`"),
        (lambda: clearway.mfpt({"dim": 2, "occupancy": 3, "radius": "1 nm"}), "diffusivity='0.1"),
        (lambda: clearway.mfpt(crowd(2, 30), "direct"), "method='rare'"),
        (lambda: clearway.mfpt(CELL, precision=1e-4, budget=1), "raise `budget`"),
        (lambda: clearway.mfpt(CELL, budget="soon"), "`budget`"),
        (lambda: clearway.threshold(CELL, "5 s", chance=2), "`chance`"),
        (lambda: clearway.threshold(CELL, "5 s", solve_for="luck"), "`solve_for`"),
        (lambda: clearway.threshold(2, 10, "5 s"), "`time`"),
        (lambda: clearway.sweep(CELL, "tall.radius", ["1 nm"]), "species="),
        (lambda: CELL.replace(species=["occupancy=1, size=3nm"]), "`species`"),
        (lambda: clearway.conditions(pd.DataFrame({"r": [1], "n": ["a"]})), "column={"),
        (lambda: clearway.film(CELL, frames=4), "`frames`"),
    ],
)
def test_an_error_names_the_argument_and_not_a_flag(question, named):
    with pytest.raises(InputError, match=re.escape(named)) as error:
        question()
    assert "--" not in str(error.value)


def test_a_command_still_names_its_flags_and_python_then_does_not():
    assert "--occupancy" in ask("mfpt", "--dim", 2, status=2).stderr
    with pytest.raises(InputError, match="`occupancy`"):
        clearway.mfpt({"dim": 2})


@pytest.mark.thorough
def test_compiling_says_that_it_happens_once(tmp_path):
    code = "import clearway; clearway.mfpt(clearway.System(1, 2, 2), samples=100)"
    said = [run(sys.executable, "-c", code, env={"CLEARWAY_CACHE": str(tmp_path)}) for _ in "ab"]
    assert said[0].stderr.count("happens once") == 1
    assert not said[1].stderr


@pytest.mark.thorough
def test_the_example_notebook_runs_in_a_real_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "docs/example.ipynb", 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output["data"] for output in outputs if "data" in output]
    pages = "".join(each.get("text/html", "") for each in shown)
    assert re.search(r"20\.\d+ ± 0\.\d+ years", pages)
    assert "data:image/gif" in pages
    assert pages.count("<th>answer</th>") == 2
    assert sum("image/png" in each for each in shown) == 2
    assert "Warning" not in "".join(output.get("text", "") for output in outputs)
