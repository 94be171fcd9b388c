"""The last release's names, signatures, flags, keys, rules and columns are all still there."""

import json

import pytest

import surface
from support import ROOT

RELEASED, BEFORE = (
    json.loads((ROOT / "tests/released" / release / "surface.json").read_bytes())
    for release in ("1.4.0", "1.3.0")
)
SLOW = {"rules", "json_keys"}


def broken(released, present, path=""):
    """List what is gone or changed, and whatever is new and would have to be given."""
    if not (isinstance(released, dict) and isinstance(present, dict)):
        return [] if released == present else [f"{path} was {released}, and is {present}"]
    found = [f"{path}/{key} is gone" for key in released if key not in present]
    for key, value in present.items():
        if key in released:
            found += broken(released[key], value, f"{path}/{key}")
        elif isinstance(value, str) and value.endswith("required"):
            found.append(f"{path}/{key} is new, and has no default")
    return found


@pytest.mark.parametrize(
    "part",
    [
        pytest.param(part, marks=[pytest.mark.thorough] * (part.__name__ in SLOW), id=part.__name__)
        for part in surface.PARTS
    ],
)
def test_the_surface_has_only_grown(part):
    assert broken(RELEASED[part.__name__], part()) == []


def test_the_last_release_has_all_that_the_one_before_it_had():
    # These scripts ran only on files that their rules wrote for them. The rules are all there.
    gone = "write_settings.py", "answer_", "collapse", "compare_", "map_", "tabulate", "weigh_"
    excused = tuple(f"/scripts_and_make_targets/{name}" for name in gone)
    assert [line for line in broken(BEFORE, RELEASED) if not line.startswith(excused)] == []


def test_every_output_has_its_keys_and_its_columns_in_their_places(quick):
    assert broken(RELEASED["outputs"], surface.outputs(quick / "results/quick")) == []


def test_a_lost_name_a_moved_parameter_and_a_new_required_one_would_be_found():
    present = surface.python_names()
    del present["Estimate.seconds"]
    present["mfpt"] |= {"method": "2, 'auto'", "colour": "1, required"}
    assert len(broken(RELEASED["python_names"], present)) == 3
