import math

import pytest

from clearway import InputError, PhysicalSystem
from clearway.model import units


@pytest.mark.parametrize(
    "text",
    [
        "0.1 um^2/s", "0.1 \u00b5m²/s", "0.1\u03bcm²/s", "1e-9 cm2/s",
        "0.1 um2 s-1", " .1 um**2 / s ",
        "1×10⁻⁹ cm²·s⁻¹", "10^-13 m^2/s", "6 um^2/min", "0.1 micron^2 per second", "100 nm^2/ms",
    ],
)  # fmt: skip
def test_a_diffusivity_is_read_as_typed(text):
    assert units.square_metres_per_second(text, "D") == 1e-13


@pytest.mark.parametrize(
    ("text", "dim", "value"),
    [
        ("955/um^2", 2, 955e12),
        ("955 µm⁻²", 2, 955e12),
        ("955 molecules/um2", 2, 955e12),
        ("955 1/um^2", 2, 955e12),
        ("12 uM", 3, 12e-3 * 6.02214076e23),
        ("5 per kb", 1, 5 / 340e-9),
    ],
)
def test_a_density_is_read_as_typed(text, dim, value):
    assert units.per_unit_volume(text, "density", dim) == pytest.approx(value)


def test_bp_is_a_base_pair_and_not_a_printers_point():
    assert units.metres("100 bp", "radius") == 34e-9


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("100", "no unit"),
        ("nm", "not a number"),
        ("5 s", "not a length"),
        ("100 nM", "not a length"),
        ("0,1 um", "comma"),
        ("-5 nm", "above 0"),
        ("1e999 nm", "finite"),
        ("5 furlonks", "unknown unit"),
        ("9**9**9**9 nm", "cannot be read"),
    ],
)
def test_a_bad_quantity_gets_the_cause_and_an_example(text, problem):
    with pytest.raises(InputError, match=f"the radius .*{problem}.*like '100 nm'"):
        units.metres(text, "the radius")


def test_a_density_of_the_wrong_dimension_gets_an_example():
    with pytest.raises(InputError, match=r"not a density in 2D.*955/um\^2"):
        PhysicalSystem.parse(2, "100nm", "0.1 um^2/s", density="12 uM")


def test_other_units_give_the_same_system():
    one = PhysicalSystem.parse(2, "100nm", "0.1 um^2/s", occupancy=30)
    other = PhysicalSystem.parse(
        2, "1e-5 cm", "1e-9 cm2/s", density=f"{3000 / math.pi}/um^2", half_width="3.33 um"
    )
    assert one == other
    assert one.time_scale == pytest.approx(0.1)
