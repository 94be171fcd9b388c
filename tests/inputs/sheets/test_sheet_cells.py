"""A heading or a cell that sets a parameter is read whole, as a person sees it, or is refused."""

import pandas as pd
import pint
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from clearway import InputError
from sheet_support import cells, read, rewritten, saved, workbook, written

UNITS = pint.UnitRegistry()


def formatted(folder, heading, value, number_format):
    def dress(sheet):
        sheet["B2"].number_format = number_format

    return workbook(folder, [["id", heading], ["a", value]], dress)


@pytest.mark.parametrize(
    ("heading", "value", "number_format", "meant"),
    [
        ("half width", 2, '0 "µm"', {"half_width": "2 um"}),
        ("half width", 2, r"0.0\ \µ\m", {"half_width": "2 um"}),
        ("half width", 2, "0 [$µm-409]", {"half_width": "2 um"}),
        ("half width", "2", '@" µm"', {"half_width": "2 um"}),
        ("radius (nm)", 80, 'General" nm"', {"radius": "80 nm"}),
        ("radius", 80, '[>=1000]0.0,"µm";0" nm"', {"radius": "80 nm"}),
        ("D (cm²/s)", 2e-9, "0.00E+00", {"diffusivity": "2e-9 cm2/s"}),
        ("at most", 2, "0_%", {"at_most": 2}),
        ("at most", 2, "0*%", {"at_most": 2}),
        ("at most", 20, '0"%"', {"at_most": "20%"}),
        ("at most (%)", 0.2, "0%", {"at_most": "20%"}),
        ("sites", 10_000, "#,##0", {"sites": 10_000}),
        ("entry chance", 0.5, "# ?/?", {"entry_chance": 0.5}),
        ("barrier", -0.5, "0.0_);[Red](0.0)", {"barrier": -0.5}),
        ("barrier (kT)", -0.5, '+0.0" kT";-0.0" kT"', {"barrier": -0.5}),
        ("barrier", 0, '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', {"barrier": 0}),
        ("barrier", 0.25, "0.0", {"barrier": 0.25}),
    ],
)
def test_a_number_format_is_part_of_the_value(tmp_path, heading, value, number_format, meant):
    assert read(formatted(tmp_path, heading, value, number_format))[1] == cells(meant)


@pytest.mark.parametrize(
    ("heading", "value", "number_format", "said"),
    [
        ("deadline (s)", 2, '0 "min"', "two units"),
        ("radius (nm)", 0.8, "0%", "two units"),
        ("barrier", 2, '0 "kJ/mol"', "plain number"),
        ("sites", 5000, '0,"k"', "in thousands"),
        ("sites", 5, '0"000"', "another number"),
        ("sites", 15, '0"."0', "another number"),
        ("sites", 5, '"<"0', "plain number"),
        ("sites", 5, ";;;", "no digits"),
        ("barrier", -1, "0;0", "no sign"),
        ("barrier", 0, "0;-0;;@", "no digits"),
        ("deadline (s)", 0.01, "[h]:mm:ss", "date or time"),
    ],
)
def test_a_format_that_gives_another_reading_is_refused(
    tmp_path, heading, value, number_format, said
):
    with pytest.raises(InputError, match=f"B2 .*{said}"):
        read(formatted(tmp_path, heading, value, number_format))


@pytest.mark.parametrize("library", ["openpyxl", "XlsxWriter"])
def test_a_raised_digit_is_a_power(tmp_path, library):
    def with_raised(heading, before, raised, height="superscript"):
        if library == "openpyxl":
            rich = CellRichText(before, TextBlock(InlineFont(vertAlign=height), raised))
            return workbook(tmp_path, [[heading], [rich]])

        def add(book, sheet):
            font = book.add_format({"font_script": 1 if height == "superscript" else 2})
            sheet.write_rich_string("A2", before, font, raised)

        return written(tmp_path, [[heading]], add)

    assert read(with_raised("sites", "10", "4"))[1] == cells({"sites": 10_000})
    assert read(with_raised("density", "500/µm", "2"))[1] == cells({"density": "500/um^2"})
    assert read(with_raised("D (cm²/s)", "2×10", "-9"))[1] == cells({"diffusivity": "2e-9 cm2/s"})
    for note in (("80", "1"), ("80", "a"), ("80", "2", "subscript")):
        with pytest.raises(InputError, match="A2"):
            read(with_raised("radius (nm)", *note))


def test_what_is_struck_through_is_refused(tmp_path):
    def strike(sheet):
        sheet["A2"].font = Font(strike=True)

    partly = CellRichText(TextBlock(InlineFont(strike=True), "1"), "20")
    with pytest.raises(InputError, match=r"A2 .*, A3 .*struck through"):
        read(workbook(tmp_path, [["radius (nm)"], [80], [partly]], strike))


@pytest.mark.parametrize("engine", ["xlsxwriter", "openpyxl"])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, engine):
    path = tmp_path / "sheet.xlsx"
    pd.DataFrame({"barrier": ["=LN(2)"]}).to_excel(path, engine=engine)
    with pytest.raises(InputError, match=r"B2 .*never calculated"):
        read(path)
    pd.DataFrame({"sites": [2], '="barrier"': [1]}).to_excel(path, engine=engine)
    with pytest.raises(InputError, match=r"C1 .*never calculated"):
        read(path)


def test_so_is_every_cell_of_such_an_array_formula(tmp_path):
    def add(book, sheet):
        sheet.write_array_formula("A2:B2", "{=LN({2,3})}")

    with pytest.raises(InputError, match=r"B2 .*never calculated"):
        read(written(tmp_path, [["note", "barrier"]], add))


def test_a_calculated_formula_is_read_and_one_with_a_given_value_is_warned_of(tmp_path):
    def add(book, sheet):
        sheet.write_formula("A2", "=1/2", value=0.5)

    warnings = []
    path = written(tmp_path, [["barrier"]], add)
    assert read(path, warnings)[1] == cells({"barrier": 0.5})
    assert [warning for warning in warnings if "A2" in warning] == warnings != []

    path = written(tmp_path, [["barrier"], ["=1-1"]])
    rewritten(path, lambda _, xml: xml.replace(b' fullCalcOnLoad="1"', b""))  # as Excel saves it
    assert (read(path, warnings := [])[1], warnings) == (cells({"barrier": 0}), [])


def test_a_cell_that_is_merged_across_two_columns_sets_both(tmp_path):
    rows = [["a.N0", "b.N0", "a.radius (nm)", "b.radius (nm)"], [1, 2, 80]]
    path = workbook(tmp_path, rows, lambda sheet: sheet.merge_cells("C2:D2"))
    species = [{"name": n, "occupancy": i, "radius": "80 nm"} for i, n in enumerate("ab", 1)]
    assert read(path)[1] == cells({"species": species})


def test_merges_that_only_lay_a_sheet_out_change_nothing(tmp_path):
    def merge(sheet):
        for area in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "C3:D3", "C4:D4"):
            sheet.merge_cells(area)

    rows = [["Radius"], ["Label", "Dim", "Radius"], [None, None, "nm"], ["a", 2, 80]]
    sheet, systems = read(workbook(tmp_path, rows, merge))
    assert systems == cells({"radius": "80 nm"})
    assert sheet.headings == ["Label", "Dim", "Radius (nm)"]


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("D 10^-9 cm2/s", "diffusivity"),
        ("D ×10⁻⁹ (cm²/s)", "diffusivity"),
        ("D (1e-9 cm²/s)", "diffusivity"),
        ("Barrier kJ/mol", "barrier"),
        ("dG_kcal", "barrier"),
        ("Energy (eV), fitted", "barrier"),
        ("Receptors x1000", "sites"),
        ("Receptors, thousands", "sites"),
        ("log10 receptors", "sites"),
        ("CD45 per 100 µm²", "density"),
        ("CD45 per 25 µm²", "density"),
        ("% let in", "entry_chance"),
        ("Box µm, measured", "half_width"),
    ],
)
def test_a_mapped_heading_with_a_part_that_would_be_dropped_is_refused(tmp_path, heading, key):
    with pytest.raises(InputError, match="B1 "):
        read(saved(tmp_path, f'id,"{heading}"\na,1\n'), column={heading: key})


@pytest.mark.parametrize(
    ("heading", "key", "meant"),
    [
        ("Receptors per cell", "sites", 2),
        ("CD45 density per µm²", "density", "2/um^2"),
        ("Day 3 box, µm", "half_width", "2 um"),
        ("Min box (µm)", "half_width", "2 um"),
        ("ΔG/kT", "barrier", 2),
        ("h", "barrier", 2),
        ("LN cells", "sites", 2),
        ("Gap 2", "barrier", 2),
    ],
)
def test_an_ordinary_mapped_heading_is_read(tmp_path, heading, key, meant):
    path = saved(tmp_path, f'id,"{heading}"\na,2\n')
    assert read(path, column={heading: key})[1] == cells({key: meant})


@pytest.mark.parametrize("heading", ["Deadline (Ms)", "Radius (Mm)", "at most (N0)", "sites (10³)"])
def test_a_unit_with_two_readings_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match="B1 "):
        read(saved(tmp_path, f"Label,{heading}\na,1\n"))


@pytest.mark.parametrize("heading", ["Radius (Nm)", "radius\r(nm)", "radius\u200b (nm)"])
def test_capitals_and_unseen_characters_change_no_heading(tmp_path, heading):
    assert read(written(tmp_path, [[heading], [80]]))[1] == cells({"radius": "80 nm"})


def test_a_quantity_in_a_frame_keeps_its_own_unit():
    def frame(value):
        return pd.DataFrame({"entry chance (%)": pd.Series([value], dtype=object)})

    assert read(frame(50 * UNITS.percent))[1] == cells({"entry_chance": 0.5})
    with pytest.raises(InputError, match="two units"):
        read(frame(UNITS.Quantity(0.5, "")))
    with pytest.raises(InputError, match="'barrier'"):  # which is kilotesla to Pint
        read(pd.DataFrame({"barrier": pd.Series([UNITS.Quantity(1, "kT")], dtype=object)}))


def test_the_units_of_pint_pandas_are_read(tmp_path):
    columns = pd.MultiIndex.from_tuples([("sites", "No Unit"), ("radius", "nanometer")])
    table = pd.DataFrame([[5, 80]], columns=columns)
    table.to_csv(tmp_path / "sheet.csv")
    for source in (table, tmp_path / "sheet.csv"):
        assert read(source)[1] == cells({"sites": 5, "radius": "80 nm"})
    assert read(saved(tmp_path, "sites\nNo Unit\n5"))[1] == cells({"sites": 5})


def test_a_workbook_that_openpyxl_would_read_in_part_is_refused(tmp_path):
    def make_strict(_, xml):
        usual = b"http://schemas.openxmlformats.org/"
        strict = b"http://purl.oclc.org/ooxml/"
        xml = xml.replace(usual + b"spreadsheetml/2006/main", strict + b"spreadsheetml/main")
        return xml.replace(usual + b"officeDocument/2006/", strict + b"officeDocument/")

    path = rewritten(written(tmp_path, [["radius (nm)"], [80]]), make_strict)
    with pytest.raises(InputError, match="save it again"):
        read(path)
    path = formatted(tmp_path, "half width", 2, '0 "µm"')
    path.write_bytes(path.read_bytes().replace(b"xl/styles.xml", b"xl/Styles.xml"))
    with pytest.raises(InputError, match="save it again"):
        read(path)


def test_the_symbol_font_shows_greek_letters(tmp_path):
    heading = CellRichText("radius (", TextBlock(InlineFont(rFont="Symbol"), "m"), "m)")
    assert read(workbook(tmp_path, [[heading], [0.08]]))[1] == cells({"radius": "80 nm"})


@pytest.mark.parametrize("look", [{"num_format": '0 "mm"'}, {"font_strikeout": True}, {"bold": 1}])
def test_a_conditional_format_is_refused_if_it_could_change_a_parameter(tmp_path, look):
    def in_column(letter):
        def add(book, sheet):
            rule = {"type": "no_blanks", "format": book.add_format(look)}
            sheet.conditional_format(f"{letter}2:{letter}1048576", rule)

        return written(tmp_path, [["id", "radius (nm)"], [1, 80]], add)

    assert read(in_column("A"))[1] == cells({"radius": "80 nm"})
    if "bold" in look:
        assert read(in_column("B"))[1] == cells({"radius": "80 nm"})
    else:
        with pytest.raises(InputError, match=r"B2 .*conditional format"):
            read(in_column("B"))


def test_an_emoji_that_is_stored_as_two_escapes_is_one_character(tmp_path):
    path = written(tmp_path, [["id", "barrier"], ["HERE", 1]])
    rewritten(path, lambda _, xml: xml.replace(b"HERE", b"_xD83D__xDC4D_"))
    assert read(path)[0].rows[0].cells[0] == "👍"


def test_a_date_in_a_format_that_depends_on_the_language_is_no_number(tmp_path):
    def add(book, sheet):
        sheet.write("A2", 45_000, book.add_format({"num_format": 31}))

    with pytest.raises(InputError, match=r"A2 .*date or time 2023-03-15"):
        read(written(tmp_path, [["sites"]], add))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("label", ["5 ± 1", "–", "°", "é", "µm²", "Zürich"])
def test_a_short_label_is_read_in_any_encoding(tmp_path, label, encoding):
    (tmp_path / "s.csv").write_text(f"id,sites\n{label},2\n", encoding=encoding)
    assert read(tmp_path / "s.csv")[0].rows[0].cells[0] == label
