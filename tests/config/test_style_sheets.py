"""What a journal's style sheet does to the figures themselves."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

import matplotlib
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

import clearway
from clearway.config.appearance import Appearance
from clearway.pipeline.render import render
from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.pictures import styled
from clearway.plotting.plot import Plot
from support import snakemake, write_config

JOURNALS = sorted(Path(__file__).parent.glob("*.mplstyle"))
PAPERS_FIGURES = {
    "fig1": "schematic",
    "fig2": "small_gap",
    "fig3": "large_n",
    "fig4": "density",
    "supp_fit": "fit",
    "supp_likelihood": "fit",
    "supp_capacitance": "capacitance",
}


def drawn(folder, draw, sheet="", **keys):
    """Return the picture that a style sheet's text gives, and the warnings."""
    (folder / "sheet").write_text(sheet)
    overlay = Appearance(style=str(folder / "sheet"), **keys).matplotlib_settings()
    warnings = render(draw, [folder / "figure.png"], folder / "figure.csv", overlay)
    with Image.open(folder / "figure.png") as picture:
        return picture.copy(), warnings


def curves(label="curve"):
    plot = Plot(("x", "y"))
    for index in range(3):
        plot.panels[0].curve(f"{label} {index}", [-1, 1], [index, -index], style.colour(index))
    plot.panels[0].finish("Across", "Up")
    return plot


@pytest.mark.thorough
@pytest.mark.parametrize("cm", [5.5, 8.6, 17])
@pytest.mark.parametrize("journal", JOURNALS, ids=lambda path: path.stem)
def test_the_papers_figures_have_the_width_that_was_asked_for(quick, tmp_path, journal, cm):
    tables = Tables.in_folder(quick / "results/quick")
    for name, study in PAPERS_FIGURES.items():
        draw = partial(import_module(f"clearway.studies.paper.{study}.{name}").draw, tables)
        picture, warnings = drawn(tmp_path, draw, journal.read_text(), width=f"{cm} cm")
        assert picture.width / picture.info["dpi"][0] * 2.54 == pytest.approx(cm, abs=0.01)
        assert cm < 8 or all("is not installed" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("sheet", "dpi"),
    [
        ("savefig.bbox: tight", 300),
        ("figure.dpi: 600", 600),
        ("figure.dpi: 9\nsavefig.dpi: 150", 150),
    ],
)
def test_the_resolution_is_the_sheets_and_the_width_is_the_configs(tmp_path, sheet, dpi):
    assert drawn(tmp_path, curves, sheet, width="3 in")[0].width == 3 * dpi


def test_series_differ_without_colour(tmp_path):
    plots = []
    drawn(tmp_path, lambda: plots.append(curves()) or plots[0], "axes.prop_cycle: cycler(c='k')")
    assert len({line.get_linestyle() for line in plots[0].panels[0].axes.lines}) == 3


def test_eight_species_have_eight_colours():
    with styled():
        assert len({to_hex(style.colour(index)) for index in range(8)}) == 8


@pytest.mark.parametrize(
    ("sheet", "label", "said"),
    [
        ("font.family: cmr10", "curve", []),
        ("font.family: No Such Font", "curve", ["the font No Such Font is not installed"]),
        ("font.size: 9", "m" * 60, ["some text is cut off"]),
    ],
)
def test_what_cannot_be_drawn_well_is_said_once(tmp_path, sheet, label, said):
    warnings = drawn(tmp_path, partial(curves, label), sheet, width="5.5 cm")[1]
    assert [sum(text in warning for warning in warnings) for text in said] == [1] * len(said)
    assert bool(warnings) == bool(said)


def test_named_styles_and_files_are_laid_on_in_turn(tmp_path):
    (tmp_path / "mine").write_text("axes.grid: False")
    settings = Appearance(style=["ggplot", str(tmp_path / "mine")]).matplotlib_settings()
    given = matplotlib.RcParams(settings)
    assert (given["axes.facecolor"], given["axes.grid"]) == ("#E5E5E5", False)


@pytest.mark.thorough
def test_a_runs_last_lines_name_a_missing_font_and_an_unused_setting_once(finished):
    (finished / "sheet").write_text("font.family: No Such Font\nsavefig.format: svg")
    write_config(finished, figures={"style": "sheet", "only": ["fig1", "fig4"]})
    printed = snakemake(finished, "fig1", "fig4")
    assert printed.count("the font No Such Font is not installed") == 1
    assert printed.count("not for savefig.format") == 1
    assert not any("findfont" in log.read_text() for log in finished.glob("results/logs/**/*.log"))


def test_a_figure_drawn_with_plain_matplotlib_has_empty_data(tmp_path):
    def draw():
        plot = Plot(("x", "y"))
        plot.panels[0].axes.plot([0, 1])
        return plot

    drawn(tmp_path, draw)
    assert len((tmp_path / "figure.csv").read_text().splitlines()) == 1


def test_plotting_leaves_a_users_settings_and_fits_their_axes():
    found = clearway.mfpt(clearway.System(1, 2, 2), samples=400)
    before = dict(matplotlib.rcParams)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: found.plot(), range(4)))
    assert dict(matplotlib.rcParams) == before
    figure = Figure(figsize=(4, 2.4), layout="constrained")
    found.plot(ax=figure.add_subplot())
    figure.draw_without_rendering()
    label = figure.axes[0].yaxis.label.get_window_extent()
    assert 0 <= label.y0 < label.y1 <= figure.bbox.height
