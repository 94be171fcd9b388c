"""Figures for a journal: their formats, their width and a style sheet."""

import re

import pytest
from PIL import Image

from clearway.config.appearance import Appearance
from support import ROOT, ask, planned_rules, snakemake, snapshot, write_config

SERIF = (
    "font.family: serif  # a comment\nsvg.fonttype: none\naxes.prop_cycle: cycler(color=['aa0000'])"
)
LOOK = {"formats": ["svg", "eps", "tiff"], "width": "12 cm", "style": "config/mine.mplstyle"}


@pytest.mark.parametrize("width", ["12 cm", "120mm", "4.7244 in", "341.4 pt", "12 CM"])
def test_a_width_is_read_in_any_of_a_journals_units(width):
    inches = Appearance(width=width).matplotlib_settings()["figure.figsize"][0]
    assert inches == pytest.approx(12 / 2.54, rel=1e-3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_style_sheet_is_read_as_matplotlib_reads_it(tmp_path, encoding):
    import matplotlib

    for source in (ROOT / "config/journal.mplstyle", matplotlib.matplotlib_fname()):
        with open(source, encoding="utf-8") as file:
            text = re.sub(r"(?m)^#(?=\w+\.)", "", file.read())  # which turns every default on
        (tmp_path / "plain").write_text(text, encoding="utf-8")
        (tmp_path / "saved").write_text(text, encoding=encoding, newline="\r\n")
        theirs = matplotlib.rc_params_from_file(tmp_path / "plain", use_default_template=False)
        ours = Appearance(style=str(tmp_path / "saved")).matplotlib_settings()
        assert matplotlib.RcParams(ours) == theirs


@pytest.mark.parametrize(
    ("figures", "sheet", "said"),
    [
        ({"width": 12}, "", "figures.width: '12' must be a length in cm"),
        ({"width": "12 mm"}, "", "figures.width: must be from 5 cm"),
        ({"width": "8,6 cm"}, "", "figures.width: '8,6 cm' has a comma"),
        ({"formats": ["docx"]}, "", "figures.formats.*must be one of"),
        ({"style": "missing"}, "", "figures.style: missing: cannot be read"),
        ({"style": "s"}, "font.size: 9\nfont.famly: serif", "s, line 2: 'font.famly' is not"),
        ({"style": "s"}, "font.size: big", "s, line 1: .*big"),
        ({"style": "s"}, "font.size = 9", "s, line 1: it is not KEY: VALUE"),
        ({"style": "s"}, "text.usetex: True", "mathtext.fontset"),
    ],
)
def test_a_bad_key_or_line_is_named(tmp_path, figures, sheet, said):
    (tmp_path / "s").write_text(sheet)
    done = ask("plan", cwd=write_config(tmp_path, figures=figures), status=2)
    assert re.search(said, done.stderr)


@pytest.mark.thorough
def test_a_style_redraws_the_figures_and_makes_no_table_again(finished):
    sheet, figures = finished / LOOK["style"], finished / "results/figures"
    sheet.write_text(SERIF)
    before = snapshot(finished / "results/tables")
    printed = snakemake(write_config(finished, figures=LOOK))
    assert snapshot(finished / "results/tables") == before
    assert "warning" not in printed.lower()
    drawing = (figures / "fig4.svg").read_text()
    assert "#aa0000" in drawing
    assert "DejaVu Serif" in drawing
    assert "(fit with $\\beta$ = 2)" in drawing  # which says whose κ the legend has
    assert "DejaVu Sans" not in drawing
    for ending in ("png", "tiff"):
        assert Image.open(figures / f"fig4.{ending}").width == round(12 / 2.54 * 300)

    sheet.write_text(SERIF + "\nfont.size: 9")
    assert planned_rules(finished).keys() == {"resolve", "figure", "page", "all"}
    (figures / "fig4.eps").write_bytes((figures / "fig4.eps").read_bytes()[:-9])
    assert "fig4.eps, which was cut short" in ask("verify", cwd=finished, status=1).stdout


@pytest.mark.thorough
def test_a_format_that_is_no_longer_asked_for_is_left_and_named(finished):
    snakemake(write_config(finished, figures={"formats": "SVG"}), "fig4")
    assert (finished / "results/figures/fig4.svg").exists()
    assert "left as they were: figures/fig4.svg" in snakemake(write_config(finished), "fig4")
    assert (finished / "results/figures/fig4.svg").exists()
