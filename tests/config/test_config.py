"""Configs as people type them."""

import re
from pathlib import Path

import pytest

from clearway import InputError
from clearway.config.layers import Layer
from clearway.config.origins import base_layer, override_layers
from clearway.studies.registry import Config, load_plan, plan_layers
from support import ask

SCENARIO = """\
scenarios:
  - {name: a, dim: 2, radius: 0.1 µm, diffusivity: 0.1 µm²/s, occupancy: 3, deadline: 5 s}
"""
CLEAN = f"""\
# lengths in µm
seed: 5
density:
  occupancies: [2, 5]
  dims: [2]
  samples: 1000
fit:
  empty_probabilities: [0.00001]
  samples: 10000
{SCENARIO}"""
BOMB = "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{name}: &{name} [{', '.join([f'*{before}'] * 9)}]\n"
    for before, name in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content):
        Path("mine.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_plan([Path("mine.yaml")]).config

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_the_encoding_changes_nothing(load, encoding):
    assert load(CLEAN.replace("\n", "\r\n").encode(encoding)) == load(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("samples: 1000\n", "samples: 1e3\n"),
        ("samples: 1000\n", "samples: '1000'\n"),
        ("10000", "10_000"),
        ("[0.00001]", "[1e-5]"),
        ("[0.00001]", "1E-5"),
        ("seed: 5", "seed: 5.0"),
        ("seed: 5", "seed:\u00a005"),
        ("[2]", "2"),
        ("[2, 5]", '[5.0, "2", 5, 2]'),
        ("[2, 5]", "[2,5]"),
        ("[2, 5]", "[2,5,2,5]"),
        ("[2, 5]", "\n    - 2\n    - 5"),
        ("  - {name: a,", "  {name: a,"),
        ("{name: a, dim: 2,", "{<<: {name: b, dim: 2}, name: a,"),
    ],
)
@pytest.mark.partly_thorough
def test_the_spelling_changes_nothing(load, clean, typed):
    assert clean in CLEAN
    assert load(CLEAN.replace(clean, typed)) == load(CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("density:\n  ocupancies: [1]", "line 2: density.ocupancies: .*did you mean 'occupancies'"),
        ("Seed: 1", "line 1: Seed: .*did you mean 'seed'"),
        ("occupancies: [1]", "indented under .*'density:'"),
        ("seed: 1\nseed: 2", r"line 2: seed: is given twice \(first on line 1\): keep one"),
        ("density:\n\tsamples: 100", "line 2: 'samples: 100' is indented with a tab: use spaces"),
        ("high_density:\n  half_width: 33,3", "high_density.half_width: .*decimals with a point"),
        (
            "density:\n  half_widths: [3, 33,3]",
            "density.half_widths: '33,3' is ambiguous: write 33.3",
        ),
        ("density:\n  occupancies: 1, 2, 3", "density.occupancies.*in brackets"),
        ("# nothing", "is empty"),
        ("density:", "density: is empty"),
        ("density: 5", "density: must be a section"),
        ("density:\n  occupancies: []", "density.occupancies: needs at least 1"),
        ("density:\n  samples: 0", "density.samples: must be at least 10, not 0"),
        ("density:\n  samples: 10.5", "density.samples: must be a whole number"),
        ("density:\n  half_widths: [3, 1]", r"density.half_widths\[2\]: must be above 1"),
        ("density:\n  occupancies: .nan", "density.occupancies.*not a number"),
        ("density:\n  occupancies: NaN", "density.occupancies.*finite"),
        (
            "density:\n  occupancies: 0.01",
            "density.occupancies: .*rounds to no particles.*at least",
        ),
        ("small_gap:\n  particles: 0", "small_gap.particles.*at least 1"),
        ("figures:\n  omit: fig9", "figures.omit.*must be one of 'fig1'"),
        ("results_dir: a{b}", "results_dir: .*braces"),
        ("results_dir: $CLEARWAY_UNSET/a", "results_dir: uses .CLEARWAY_UNSET, which is not set"),
        ("results_dir: ./default/a", "results_dir: .* such as results/default"),
        ("results_dir: mine.yaml/a", "results_dir: mine.yaml is a file"),
        ("scheduling: {batches: each}", "scheduling.batches: .* or per-point, not each"),
        ("# a\u2028\u2028\x85\nseed: [1", "line [23]: .*check the indentation"),
        ("# a\u2028\u2028\nseed: x", "line 2: seed: 'x' is not a number"),
        ("seed: [1", "check the indentation, brackets"),
        (
            SCENARIO.replace("0.1 µm,", "100,"),
            r"line 2: scenarios\[1\]: the radius '100' has no unit",
        ),
        (SCENARIO.replace("radius", "raduis"), "did you mean 'radius'"),
        (SCENARIO + SCENARIO.split("\n")[1], "two scenarios are named 'a'"),
        (
            "density: {occupancies: 30, method: direct}",
            "years of CPU time.*scheduling.budget_hours",
        ),
        ("scheduling: {shard_seconds: 1e-6}", "shard_seconds: makes .* shards"),
        ("#" * 300_000, "larger than 100 kB"),
        ("seed: " + "[" * 20 + "]" * 20, "nests deeper"),
        ("seed: " + "[" * 50_000, "nest"),
        (BOMB, "fewer aliases"),
        ("a: &a [*a]", "fewer aliases"),
        (f"density: {{occupancies: {list(range(1, 1900))}}}", "density: .*limit is 10,000"),
        ("density: {occupancies: 1e5, half_widths: 1e5}", "more than 1,000,000,000,000 particles"),
        (SCENARIO.encode() + b"# \xe9", "unknown unit 'Âμm'.*guessed to be Windows-1252"),
        (b"\x81\xff", "save it as UTF-8"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_mistake_gets_one_line_with_the_file_the_key_and_the_fix(load, content, message):
    with pytest.raises(InputError) as caught:
        load(content)
    assert re.fullmatch(f"mine.yaml.*{message}.*", str(caught.value))


def test_a_guessed_encoding_is_named(tmp_path):
    text = SCENARIO.replace("name: a", "name: Клетка").replace("²", "2")
    for encoding, warning in (
        ("utf-8", "^$"),
        ("cp1251", "Windows-1252.*Êëåòêà.*save it as UTF-8"),
    ):
        (tmp_path / "mine.yaml").write_text(text, encoding=encoding)
        assert re.search(warning, ask("plan", "--configfile", "mine.yaml", cwd=tmp_path).stderr)


@pytest.mark.parametrize("typed", ["$SCRATCH/run1", "${SCRATCH}/run1", "~/run1"])
@pytest.mark.partly_thorough
def test_a_folders_name_is_filled_in_as_by_a_shell(load, monkeypatch, typed):
    for name in ("SCRATCH", "HOME"):
        monkeypatch.setenv(name, "/scratch/me")
    assert load(f"results_dir: {typed}").results_dir == "/scratch/me/run1"


@pytest.mark.parametrize("name", ["2026_12_21", "007", "1e3", "true", "a #1", "[x]"])
def test_a_folder_on_the_command_line_keeps_its_name(name):
    layers = override_layers([f"results_dir={name}", "density={samples: 1e2}", "seed=010"])
    config = plan_layers(layers).config
    assert (config.results_dir, config.density.samples, config.seed) == (name, 100, 10)


def test_the_shipped_config_states_the_defaults():
    examples = {"scenarios": [], "conditions": Config().conditions}
    assert load_plan().config.model_copy(update=examples) == Config()


def test_overrides_win_and_are_blamed():
    assert plan_layers([base_layer(), Layer("--config", {"seed": 3})]).config.seed == 3
    with pytest.raises(InputError, match="--config: seed: must be at least 0"):
        plan_layers([base_layer(), Layer("--config", {"seed": -1})])


def test_the_default_map_takes_nothing_from_the_limit_on_points():
    config = load_plan().config
    assert config.margins.point_count == 0
    larger = config.margins.model_copy(update={"radii": list(range(50, 150))})
    assert larger.point_count == 92 * len(larger.densities)
