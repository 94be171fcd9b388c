"""Whatever is typed is read as it was meant, or refused."""

import json
import math
import re
import shlex
import sys
import zipfile
from contextlib import suppress

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clearway
from clearway import InputError
from clearway.config.yaml_file import YamlFile
from clearway.inputs import grammar, units
from clearway.inputs.description import Description, species_values
from clearway.inputs.variation import Sweep
from clearway.studies.registry import load_plan
from support import ask, read_rows, run

UNITS = {"dim": 2, "radius": "100nm", "diffusivity": "0.1 um^2/s"}
P = "--dim 2 --radius 100nm --diffusivity 0.1um2/s --samples 40"
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def as_a_power(value, times):
    mantissa, power = f"{value:.5e}".split("e")
    return mantissa + (
        f"×10{str(int(power)).translate(RAISED)}" if times else f" x 10^{int(power)}"
    )


TAKEN = [
    repr, "{:.6g}".format, "{:.5E}".format, "{:+_f}".format,
    lambda value: repr(value).replace("-", "\u2212"),
    lambda value: repr(value).replace("-", "\u2013"),
    lambda value: as_a_power(value, True), lambda value: as_a_power(value, False),
]  # fmt: skip
DOUBTFUL = [
    "{:,.10g}".format,
    lambda value: f"{value:.10g}".replace(".", ","),
    lambda value: f"{value:,.10g}".replace(",", " "),
    lambda value: f"{value:,.10g}".replace(",", "'"),
]
numbers = st.builds(lambda n, e: float(f"{n}e{e}"), st.integers(-9999, 9999), st.integers(-4, 3))
positive = numbers.map(abs).filter(bool)


@settings(max_examples=400)
@given(numbers, st.sampled_from(TAKEN + DOUBTFUL), st.sampled_from(["", " kT", "k_B T", " kBT"]))
def test_a_number_reads_back_as_itself_or_is_refused(value, style, unit):
    with suppress(*[InputError] * (style in DOUBTFUL)):
        assert grammar.energy(style(value) + unit, "it") == value


@settings(max_examples=300)
@given(
    positive, st.sampled_from(TAKEN + DOUBTFUL), st.sampled_from(["nm", " µm", "\u00a0um", " Å"])
)
def test_so_does_a_quantity(value, style, unit):
    size = {"nm": 1e-9, "Å": 1e-10}.get(unit.strip(), 1e-6)
    with suppress(*[InputError] * (style in DOUBTFUL)):
        assert units.metres(style(value) + unit, "it") == pytest.approx(value * size, rel=1e-12)


@settings(max_examples=500)
@given(
    st.lists(positive, min_size=2, max_size=6, unique=True).map(sorted),
    st.sampled_from(TAKEN + DOUBTFUL),
    st.sampled_from([", ", "; ", ";", " , ", " "]),
    st.sampled_from(["none", "last", "all"]),
)
def test_so_does_a_list_in_a_flag_and_in_yaml(values, style, separator, with_units):
    items = [style(value) + "nm" * (with_units == "all") for value in values]
    text = separator.join(items) + " nm" * (with_units == "last")
    for read in (lambda: text, lambda: YamlFile("", f"a: [{text}]").values["a"]):
        try:
            found = Sweep.parse({"radius": read()}).variations[0]
            lengths = [
                units.metres(f"{one}{'nm' * (with_units == 'none')}", "it") for one in found.values
            ]
        except InputError:
            assert style in DOUBTFUL or separator == " "
        else:
            assert lengths == pytest.approx([1e-9 * value for value in values], rel=1e-12)


@settings(max_examples=300)
@given(
    st.permutations(["name", "radius", "off_rate", "density"]),
    st.lists(st.sampled_from(["=", " = ", ":", ": ", " "]), min_size=4, max_size=4),
    st.sampled_from([", ", ",", "; ", " "]),
    st.sampled_from(["CD45", "tall one", "CD4, CD8", "Raë", "type 2"]),
)
def test_so_does_a_species(keys, signs, separator, name):
    values = {"name": name, "radius": "200 nm", "off_rate": "2/s", "density": "1e2/um^2"}
    text = separator.join(key + sign + values[key] for key, sign in zip(keys, signs, strict=True))
    plain = Description(UNITS | {"species": [values]}).system
    with suppress(*[InputError] * (" " in signs)):
        found = Description(UNITS | {"species": text}).system
        assert (found, found.kinds[0].name) == (plain, name)


@pytest.mark.parametrize(
    ("text", "numbers", "unit"),
    [
        ("radius=50:200:4nm", [50, 100, 150, 200], "nm"),
        ("barrier=\u20131:1:3, 5 k_B T", [-1, 0, 1, 5], "k_B T"),
        ("binding_rate=inf,10/s", [math.inf, 10], "1/s"),
        ("binding_rate=1,10/s,∞", [1, 10, math.inf], "1/s"),
        ("entry_chance=25,50,100%", [0.25, 0.5, 1], ""),
        ("half_width=1um,33.3", [1, 3.33], "um"),
        ("at_most=10%,50%", [3, 15], ""),
        ("at_most=0,5", [0, 5], ""),
        ("off_rate=0,1/s,2/s", [0, 1, 2], "1/s"),
        ("b.density=0,10,20/um^2", [0, 10, 20], "1/um^2"),
    ],
)
def test_a_sweep_is_labelled_with_what_is_run(text, numbers, unit):
    sweep = Sweep.parse(text)
    base = Description(UNITS | {"occupancy": 29, "species": "name=b, occupancy=1"})
    assert sweep.axes(sweep.descriptions(base)) == [(numbers, unit)]


@pytest.mark.parametrize(
    ("words", "readings"),
    [
        ("sweep --occupancy 3 --vary 'barrier=0,5; 1,5'", "0.5 or 0 and 5"),
        ("sweep --occupancy 3 --vary barrier=0,5,1,5", "0.5 for one number, or '0, 5' for two"),
        ("sweep --vary 'density=500, 1,200/um^2'", "1200/um.2 for one number, or '1, 200/um"),
        ("sweep --vary density=500,1,200/um^2", "1200/um.2 for one number, or '1, 200/um"),
        ("sweep --occupancy 3 --vary entry_chance=0.25,0.5,100%", "0.5% or 50%"),
        ("sweep --occupancy 3 --vary barrier=0:1:0.25", "the first value, the last and how many"),
        ("sweep --occupancy 3 --vary barrier=0,1 --csv a.xls", r"\.csv or \.xlsx"),
        ("mfpt --occupancy 3 --off-rate '60 rpm'", "once or 2π times"),
        ("mfpt --occupancy 50%", "one particle, or the area"),
        ("mfpt --species 'name=tall, radius 200nm, occupancy=1'", "a name, or the name 'tall'"),
    ],
)
def test_what_has_two_readings_is_refused_with_both(words, readings):
    assert re.search(readings, ask(*shlex.split(f"{words} {P}"), status=2).stderr)


def test_in_yaml_and_in_python_too(tmp_path):
    with pytest.raises(InputError, match="'0,5 kT' is ambiguous"):
        YamlFile("", "barrier: [0,5 kT, 1,5 kT]")
    u, cell = pint.UnitRegistry(), UNITS | {"occupancy": 2}
    with pytest.raises(InputError, match="2π"):
        _ = Description(cell | {"off_rate": 60 * u.rpm}).system
    with pytest.raises(InputError, match="at most 200"):
        clearway.sweep(cell, "at_most", range(10**9))
    assert clearway.sweep(cell, "radius", 50 * u.nm, samples="4e1").value.tolist() == [50]
    assert species_values("name='a, radius=2' radius: 3") == {"name": "a, radius=2", "radius": "3"}
    (tmp_path / "a.yaml").write_text("density: {occupancies: '1:3:3'}\nscan: {precision: 5%}")
    config = load_plan([tmp_path / "a.yaml"]).config
    assert (config.density.occupancies, config.scan.precision) == ([1, 2, 3], 0.05)


def test_a_plan_with_too_many_values_is_refused_before_they_are_read(tmp_path):
    scenario = UNITS | {"occupancy": 3, "deadline": "1 s", "vary": "barrier=0:1:200"}
    scenarios = [scenario | {"name": str(index)} for index in range(100)]
    (tmp_path / "a.json").write_text(json.dumps({"scenarios": scenarios}))
    with pytest.raises(
        InputError, match="scenarios: they vary 20,000 values in all, and the limit"
    ):
        load_plan([tmp_path / "a.json"])


def test_an_answer_and_vary_number_the_species_alike():
    flags = ["--dim", 1, "--half-width", 10, "--occupancy", 2, "--samples", 40]
    flags += ["--species", "occupancy=1", "--species", "occupancy=0.5"]
    labels = re.findall(r"Species (\d) +([\d.]+) inside", ask("mfpt", *flags).stdout)
    assert len(labels) == 3
    for number, inside in [*labels, ("3", "0.5")]:
        (row,) = json.loads(ask("sweep", *flags, f"--vary={number}.barrier=50", "--json").stdout)[
            "rows"
        ]
        assert row["mean_inside"] == pytest.approx(3.5 - float(inside))


def test_a_table_goes_where_it_is_sent(tmp_path):
    words = [*P.split(), "--occupancy", 2, "--vary", "binding_rate=inf,10/s", "--csv"]
    (tmp_path / "link.csv").symlink_to("real.csv")
    printed = ask("sweep", *words, "link.csv", cwd=tmp_path).stdout
    assert "radius 100 nm, diffusivity 0.1 µm²/s" in printed
    assert ask("sweep", *words, "-", cwd=tmp_path).stdout == (tmp_path / "real.csv").read_text()
    ask("sweep", *words, "a.xlsx", cwd=tmp_path)
    assert (
        "<t>inf</t>" in zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/sharedStrings.xml").decode()
    )
    assert {path.name for path in tmp_path.iterdir()} == {"link.csv", "real.csv", "a.xlsx"}


@pytest.mark.thorough
def test_an_ascii_locale_keeps_a_name_whole(tmp_path):
    words = "sweep --dim 1 --species name=Raë,occupancy=1 --vary Raë.occupancy=1,2 --csv s.csv"
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run(sys.executable, "-m", "clearway", *words.split(), cwd=tmp_path, env=ascii_only)
    assert read_rows(tmp_path / "s.csv")[0]["parameter"] == "Raë.occupancy"
