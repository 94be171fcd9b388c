"""The general model as people type it, what it says back, and each system's own identity."""

import json
import math
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clearway import InputError, PhysicalSystem, Species, System
from clearway.inputs.description import Description
from clearway.methods.method import DIRECT
from clearway.methods.point import point_of
from clearway.pipeline.shards import Shard
from clearway.studies.extensions.scenarios.scenario import Scenario
from clearway.studies.registry import load_plan
from support import ask, shard_with_identity

UNITS = {"radius": "100 nm", "diffusivity": "0.1 um^2/s"}
PLAIN = {"dim": 2, "occupancy": 5}


def test_units_and_plain_numbers_give_one_system():
    expected = System.from_species(
        2, [Species(20, off_rate=0.12, barrier=0.5), Species(15, 0.25, 1.3, 0, math.log(2))], 2.5,
        at_most=2, binding_rate=1, start="uniform",
    )  # fmt: skip
    shared = {"dim": "2", "particles": 20, "at_most": "2", "start": " Uniform"}
    plain = {"half_width": 2.5, "binding_rate": 1, "off_rate": "0.12", "barrier": 0.5}
    physical = UNITS | {
        "half_width": "0.25 µm",
        "binding_rate": "10 Hz",
        "off_rate": "72/min",
        "barrier": "0.5 kT",
    }
    texts = (
        "particles=15,diffusivity=.25,radius=1.3,off_rate=0,entry_chance=0.5",
        "Particles = 15; radius = 1.3, off-rate=0 diffusivity=0.25, entry chance=50%,",
    )
    for text in texts:
        assert Description(shared | plain | {"species": text}).system == expected
    other = {
        "particles": 15,
        "diffusivity": "0.025 um^2/s",
        "radius": "130nm",
        "off_rate": "0/s",
        "entry_chance": 0.5,
    }
    assert PhysicalSystem.parse(**shared | physical, species=[other]).system == expected
    scenario = Scenario(name="a", deadline="1 s", **shared | physical, species=other)
    assert scenario.physical().system == expected


def test_species_alone_set_the_units():
    species = [
        "name=A, density=300/um^2, radius=50nm, diffusivity=0, off_rate=2/s",
        "occupancy=3, radius=0.1um, diffusivity=0.5um2/s",
    ]
    physical = PhysicalSystem.parse(2, species=species)
    assert physical.time_scale == pytest.approx(0.005)
    assert [one.inside for one in physical.system.populations] == pytest.approx(
        [0.75 * math.pi, 3], rel=1e-3
    )
    assert physical.system.species[0].name == "A"


def test_a_system_with_no_new_feature_is_the_papers():
    system = Description(
        {"dim": 1, "half_width": 10, "species": "particles=20", "entry_chance": 1, "at_most": 0}
    ).system
    assert system.is_plain
    assert point_of(system, DIRECT).name == "direct/d1_n20_L10"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"off_rate": -1}, "off-rate must be 0 or more"),
        (UNITS | {"binding_rate": "-10/s"}, "binding rate '-10/s' is not .* write it like '10/s'"),
        ({"binding_rate": 0}, "leave it out"),
        ({"diffusivity": 0}, "neither move nor unbind"),
        ({"species": "particles=3, diffusivity=0"}, "species 1: .*off-rate above 0"),
        (
            {"species": "name=big, occupancy=3, radius=40"},
            "species big: a radius of 40 L0 is not smaller",
        ),
        (
            {"species": "particles=3, difusivity=2"},
            "unknown key 'difusivity': did you mean diffusivity",
        ),
        ({"species": "particles=3, colour=red"}, "use name, particles"),
        ({"species": "15"}, "not KEY=VALUE"),
        ({"species": "particles=3, particles=4"}, "twice"),
        ({"species": "radius=2"}, "exactly one of particles"),
        ({"species": "particles=3, radius=1,5"}, "comma|both a radius"),
        ({"species": ["particles=1"] * 8}, "9 species: use at most 8"),
        (UNITS | {"off_rate": "5 s"}, "is not a rate"),
        (UNITS | {"off_rate": 5}, "has no unit"),
        (UNITS | {"species": "particles=3, radius=2/s"}, "is not a length"),
        ({"off_rate": "5/s"}, "need both a radius and a diffusivity"),
        ({"barrier": "2 nm"}, "in kT"),
        ({"barrier": "nan"}, "from -50 to 50"),
        ({"barrier": 1, "entry_chance": 0.5}, "not both"),
        ({"entry_chance": 1.5}, "at most 1"),
        ({"at_most": 2.5}, "whole number"),
        ({"start": "cold"}, "equilibrium or uniform"),
    ],
)
def test_bad_input_names_the_cause_and_the_fix(values, message):
    with pytest.raises(InputError, match=message) as caught:
        _ = Description(PLAIN | values).system
    assert "\n" not in str(caught.value)


def test_the_answer_explains_itself():
    words = shlex.split(
        "mfpt --dim 2 --occupancy 3 --radius 100nm --diffusivity 0.1um2/s --binding-rate 100/s "
        "--entry-chance 0.5 --species 'name=CD43, occupancy=2, off_rate=1/s, barrier=0' "
        "--precision 0.05"
    )
    text, answer = (
        ask(*words).stdout,
        json.loads(ask(*words, "--json").stdout),
    )
    for part in (
        "1.501 inside",
        "CD43: 2 inside",
        "0.0302 of the time",
        "For clearing",
        "For binding",
    ):
        assert part in text
    assert "Eq. 5" not in text
    assert (answer["binding_rate"], answer["species"][1]["off_rate"], answer["paper_formula"]) == (
        100,
        1,
        None,
    )
    assert answer["clearing_time"] + answer["binding_time"] == pytest.approx(answer["mfpt"])


def near(*values):
    return st.sampled_from(values)


species = st.builds(
    Species, near(3, 4), near(1, 1 + 1e-9, 0.5), near(1, 1.1), near(0, 1, 2), near(0, 1, -1)
)
systems = st.builds(
    System.from_species, near(1, 2), st.lists(species, min_size=1, max_size=3), near(2, 3),
    at_most=near(0, 1, 2), binding_rate=near(None, 1, 2), start=near("equilibrium", "uniform"),
)  # fmt: skip


@settings(max_examples=300)
@given(systems, systems, st.data())
def test_systems_that_differ_share_no_shard_and_no_stream(one, other, data):
    # Each parameter is also changed on its own, since two random systems differ in many.
    key = data.draw(near("dim", "half_width", "at_most", "binding_rate", "start", "kinds"))
    values = {
        name: getattr(one, name)
        for name in ("dim", "half_width", "at_most", "binding_rate", "start", "kinds")
    }
    values[key] = getattr(other, key) if key != "kinds" else (other.kinds[0], *one.kinds[1:])
    close = System.from_species(species=values.pop("kinds"), **values)
    shards = [Shard(point_of(system, DIRECT), 1, 0, 9) for system in {one, other, close}]
    assert len({shard.name.lower() for shard in shards}) == len(shards)
    assert len({shard.point.stream_key(1).tobytes() for shard in shards}) == len(shards)
    assert [shard_with_identity(json.loads(json.dumps(s.identity))) for s in shards] == shards


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", r"line 2: scenarios\[1\].deadline: is missing"),
        (
            "deadline: 1 s, barrier: [0, 1]",
            "barrier: must be a single value: to try several, use vary",
        ),
        ("deadline: 1 s, vary: [0, 1]", "vary: must be a parameter and its values"),
        ("deadline: 1 s, species: {occupancy: 1, radios: 1}", "did you mean 'radius'"),
    ],
)
def test_a_mistake_in_a_scenario_is_put_down_to_its_own_file(keys, message, tmp_path):
    known = "name: a, dim: 1, radius: 1 um, diffusivity: 1 um2/s, occupancy: 2"
    (tmp_path / "mine.yaml").write_text(f"scenarios:\n  - {{{known}, {keys}}}")
    with pytest.raises(InputError, match=f"mine.yaml.*{message}"):
        load_plan([tmp_path / "mine.yaml"])
