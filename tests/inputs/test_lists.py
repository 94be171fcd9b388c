"""Lists and ranges of any parameter are read as they were meant, or refused with both readings."""

import re
import shlex

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clearway
from clearway import InputError
from clearway.config.yaml_file import YamlFile
from clearway.inputs import grammar
from clearway.inputs.description import Description
from clearway.inputs.keys import KEYS, SPECIES_KEYS
from clearway.inputs.variation import Sweep
from clearway.studies.registry import load_plan
from support import ask

CELL = {"dim": 2, "radius": "100nm", "diffusivity": "0.1 um^2/s", "occupancy": 6}
P = "--dim 2 --radius 100nm --diffusivity 0.1um2/s --samples 40"

# The units that each parameter can be written in. "" is a plain number.
UNITS = {
    "dim": [""],
    "half_width": ["", "um", "nm"],
    "particles": [""],
    "occupancy": [""],
    "density": ["/um^2", "per µm²", ""],
    "diffusivity": ["um^2/s", "cm²/s", ""],
    "radius": ["nm", "µm", "bp", ""],
    "off_rate": ["/s", "Hz", ""],
    "barrier": ["kT", "k_B T", ""],
    "entry_chance": ["%", ""],
    "at_most": ["%", ""],
    "binding_rate": ["/s", "/min", ""],
    "size": ["nm", "Å", ""],
    "sites": [""],
    "anywhere": ["um^2", "µm²", ""],
    "trapped_share": ["%", ""],
    "trapped_time": ["s", "ms", ""],
    "frame_interval": ["s", "ms", ""],
    "clear_for": ["s", "ms", ""],
    "trapped_diffusivity": ["um^2/s", "cm²/s", ""],
}
# Whether a number could also be meant without the unit that follows it.
STANDS_ALONE = {
    "half_width": lambda number: number > 1,
    "at_most": lambda number: number % 1 == 0,
    "entry_chance": lambda number: number <= 1,
    "trapped_share": lambda number: number <= 1,
}


@st.composite
def parameters(draw):
    key = draw(st.sampled_from(sorted(UNITS)))
    species = draw(st.sampled_from(["", "CD45."])) if key in SPECIES_KEYS else ""
    return species + key, draw(st.sampled_from(UNITS[key]))


def read_by_each_route(name, items, separator=", "):
    """The values, or the error, from a flag, from YAML and from a Python list."""
    outcomes = []
    for given_as in (
        lambda: f"{name}={separator.join(items)}",
        lambda: YamlFile("", f"vary: {{{name}: [{', '.join(items)}]}}").values["vary"],
        lambda: {name: list(items)},
    ):
        try:
            outcomes.append(
                [grammar.split(value) for value in Sweep.parse(given_as()).variations[0].values]
            )
        except InputError as error:
            outcomes.append(str(error))
    assert outcomes[0] == outcomes[1] == outcomes[2]
    return outcomes[0]


def assert_read_back(found, numbers, unit):
    assert [number for number, _ in found] == pytest.approx(numbers, rel=1e-11, abs=0)
    assert {own for _, own in found} == {grammar.split(f"1 {unit}")[1]}


def is_in_doubt(name, numbers, unit):
    stands_alone, nonzero = STANDS_ALONE.get(name.rpartition(".")[2]), [*filter(None, numbers)]
    return bool(unit and stands_alone and nonzero and all(map(stands_alone, nonzero)))


quarters = st.integers(0, 1200).map(lambda number: number / 4)


def test_every_parameter_with_numbers_is_covered():
    assert UNITS.keys() == set(KEYS) - {"species", "start"}


@settings(max_examples=400)
@given(
    parameters(),
    st.lists(quarters, min_size=2, max_size=5, unique=True),
    st.sampled_from(["each", "last"]),
    st.sampled_from([", ", "; ", ";"]),
    st.sampled_from(["", " "]),
)
def test_a_list_reads_back(parameter, numbers, where, separator, space):
    name, unit = parameter
    suffix = f"{' ' if unit.startswith('per') else space}{unit}".rstrip()
    items = [f"{number:g}{suffix if where == 'each' else ''}" for number in numbers[:-1]]
    found = read_by_each_route(name, [*items, f"{numbers[-1]:g}{suffix}"], separator)
    if where == "last" and is_in_doubt(name, numbers[:-1], unit):
        assert re.search("could mean .* or ", found)
    else:
        assert_read_back(found, numbers, unit)


@settings(max_examples=500)
@given(
    parameters(),
    quarters,
    quarters.filter(bool),
    st.integers(2, 12),
    st.booleans(),
    st.sampled_from(["a:b:nu", "au:bu:n", "a:bu:n", "au:bu:su", "a:bu:su", "au:b:su"]),
)
def test_a_range_reads_back(parameter, first, step, count, is_falling, spelling):
    name, unit = parameter
    numbers = list(first + step * np.arange(count))[:: -1 if is_falling else 1]
    spelling = spelling if unit else "a:b:n"
    parts = {"a": numbers[0], "b": numbers[-1], "n": count, "s": step}
    text = re.sub(
        "[abnsu]", lambda m: f"{parts[m[0]]:g}" if m[0] in parts else f" {unit}", spelling
    )
    found = read_by_each_route(name, [text])
    if spelling in ("a:bu:su", "au:b:su"):
        assert re.search("could have a step of .*, or .* values", found)
        stepped = re.search("write (.*) for the step", found)[1]
        assert_read_back(read_by_each_route(name, [stepped]), numbers, unit)
    elif spelling == "a:bu:n" and is_in_doubt(name, numbers[:1], unit):
        assert re.search("could mean .* or ", found)
    else:
        assert_read_back(found, numbers, unit)


@settings(max_examples=200)
@given(
    parameters(),
    st.lists(st.integers(1, 9), min_size=2, max_size=4, unique=True).map(sorted),
    st.integers(-12, 6).filter(bool),
    st.sampled_from(["×10^{}", " x 10^{}", " * 10**{}"]),
)
def test_a_power_of_ten_is_never_left_to_the_last_value_alone(parameter, numbers, power, style):
    name, unit = parameter
    items = [f"{number}{style.format(power)} {unit}".strip() for number in numbers]
    assert "could be for every value" in read_by_each_route(
        name, [*map(str, numbers[:-1]), items[-1]]
    )
    assert_read_back(read_by_each_route(name, items), [n * 10.0**power for n in numbers], unit)


@pytest.mark.parametrize(
    ("text", "numbers", "unit"),
    [
        ("radius=50nm:200nm:50nm", [50, 100, 150, 200], "nm"),
        ("radius=50nm:0.2um:600Å", [50, 110, 170], "nm"),
        ("radius=0.1um:0.3um:0.1um", [0.1, 0.2, 0.3], "um"),
        ("barrier=0kT:6kT:2kT", [0, 2, 4, 6], "kT"),
        ("barrier=1kT:-1 k_B T:-1kT", [1, 0, -1], "kT"),
        ("at_most=50%, 0, 2, 4", [3, 0, 2, 4], ""),
        ("at_most=0, 50%", [0, 3], ""),
        ("half_width=1, 2, 5 um", [1, 2, 5], "um"),
        ("binding_rate=1, 10, 100, 1e3/s", [1, 10, 100, 1000], "1/s"),
        ("off_rate=1, 0.1, 0.01, 1e-3/s", [1, 0.1, 0.01, 0.001], "1/s"),
    ],
)
def test_what_has_one_reading_is_run_so(text, numbers, unit):
    sweep = Sweep.parse(text)
    assert sweep.axes(sweep.descriptions(Description(CELL))) == [(numbers, unit)]


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        ("at_most=0, 2, 4, 50%", "4% or a count of 4: .* put 50% first"),
        ("half_width=10, 33.3, 2um", "33.3 um or 33.3 times the radius"),
        ("diffusivity=1, 2, 5 ×10⁻⁹ cm²/s", "for every value, or for that one alone"),
        ("diffusivity=1, 2, 5e-9 cm2/s", "for every value, or for that one alone"),
        ("diffusivity=1:5×10⁻⁹ cm²/s:3", "for every value, or for that one alone"),
        ("occupancy=1:1:5", "1 every time: .* 1:5:5$"),
        ("radius=50nm:50nm:200nm", "as in 50nm:200nm:50nm$"),
        ("radius=50nm:200nm:5s", "units of different kinds"),
        ("radius=50nm:200nm:0nm", "never reaches"),
        ("radius=50nm:200nm:0.1nm", "1,501 values"),
        ("at_most=0:10:11%", "give the same system"),
        ("barrier=0:1:0.25", "0:1:5$"),
    ],
)
def test_the_rest_is_refused_in_one_line(vary, said):
    done = ask("sweep", *shlex.split(P), "--occupancy", 6, "--vary", vary, status=2)
    (line,) = done.stderr.splitlines()
    assert re.search(said, line)


def test_the_same_holds_in_a_scenario_and_for_numbers_in_python(tmp_path):
    path = tmp_path / "mine.yaml"
    keys = ", ".join(f"{key}: {value}" for key, value in CELL.items())
    path.write_text(
        f"scenarios: {{name: a, deadline: 1 s, {keys}, vary: {{at_most: [0, 2, 50%]}}}}"
    )
    with pytest.raises(InputError, match="2% or a count of 2"):
        load_plan([path])
    with pytest.raises(InputError, match="4% or a count of 4"):
        clearway.sweep(CELL, "at_most", [0, 2, 4, "50%"])
    with pytest.raises(InputError, match="10 times the radius"):
        clearway.sweep(CELL, "half_width", [10, 2 * pint.UnitRegistry().um])


def test_a_sweep_over_a_range_names_its_values_first():
    words = "sweep", "--dim=2", "--diffusivity=0.1um^2/s", "--occupancy=2", "--json", "--vary"
    assert ask(*words, "radius=50nm:200nm:50nm").stderr == (
        "4 values of radius: 50, 100, 150, 200 nm\n"
    )
    assert not ask(*words, "radius=50,100nm").stderr
