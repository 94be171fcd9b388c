"""The cost of a 1% answer at the T cell, with each feature of the general model.

Run `python -m benchmarks.general_speed [PATTERN]`.
"""

import re
import sys
import tempfile
from pathlib import Path

from validation.references import rows

from benchmarks.timing import command_cost, question_cost, unit
from clearway.model.species import TRAPPING
from clearway.model.specification import DURATIONS

T_CELL = ["--occupancy", 30]


def three(each: float) -> list[str]:
    """The flags of three species, with this N0 each."""
    return [f"--species=occupancy={each}, diffusivity={d}" for d in (1, 0.3, 0.1)]


def flags_of(row: dict[str, str]) -> list[object]:
    """The flags of a reference row's system."""
    keys = "dim", "particles", "half_width", "at_most", *TRAPPING, *DURATIONS
    flags: list[object] = [f"--{key.replace('_', '-')}={row[key]}" for key in keys if key in row]
    if int(row.get("others", 0)):
        flags += [f"--species=particles={row['others']}, diffusivity={row['others_diffusivity']}"]
    return flags


TRAPPED = ["--trapped-share", "30%", "--trapped-time"]
OTHERS = ["--off-rate", 1, "--binding-rate", 100, "--entry-chance", 0.6]
TIMES = 1e-4, 3e-4, 1e-3, 1e-2, 1e-1, 1  # in the T cell's L0²/D, which is 0.1 s
FILM = "A film, as a GIF of 101 frames"
CASES: dict[str, list[list[object]]] = {
    "Three species, D from 0.1 to 1": [[*three(10)]],
    "A binding rate from 0.001 to 1e8": [
        [*T_CELL, "--binding-rate", r] for r in (1e-3, 1, 1e3, 1e4, 1e5, 1e8)
    ],
    "An off-rate from 0.01 to 100": [[*T_CELL, "--off-rate", rate] for rate in (0.01, 1, 100)],
    "An entry chance from 0.1 to 0.9": [
        [*T_CELL, "--entry-chance", p] for p in (0.1, 0.15, 0.2, 0.25, 0.4, 0.9)
    ],
    "N0 = 145, at most 72": [["--occupancy", 145, "--at-most", 72]],
    "All five, at N0 = 30 and at most 3": [[*three(10), "--at-most", 3, *OTHERS]],
    "The same, at L/L0 = 1000": [[*three(10), "--at-most", 3, *OTHERS, "--half-width", 1000]],
    "All five, at N0 = 145 and at most 72": [[*three(145 / 3), "--at-most", 72, *OTHERS]],
    "30% trapped, for 10 L0²/D at a time": [[*T_CELL, *TRAPPED, 10]],
    "N0 = 8, and 30% trapped for 0.1 L0²/D": [["--occupancy", 8, *TRAPPED, 0.1]],
    "Any row of trapped.csv, in place of the T cell": [flags_of(row) for row in rows("trapped")],
    "A frame interval from 10 µs to 100 ms": [[*T_CELL, "--frame-interval", t] for t in TIMES],
    "A time to stay clear from 10 µs to 100 ms": [[*T_CELL, "--clear-for", t] for t in TIMES],
    "Any row of frames.csv, in place of the T cell": [flags_of(row) for row in rows("frames")],
    "Any row of lasting.csv, in place of the T cell": [flags_of(row) for row in rows("lasting")],
}


def with_a_dimension(flags: list[object]) -> list[object]:
    """The flags, in 2D unless they say otherwise."""
    return flags if str(flags[0]).startswith("--dim") else ["--dim", 2, *flags]


def main(pattern: str = "") -> None:
    """Print the worst cost of each kind whose name has the pattern."""
    question_cost("mfpt", "--dim", 1, "--particles", 2, "--at-most", 1)  # compiles the kernel
    print(f"\nu = {unit():.2f} CPU s\n\n| The T cell with | At worst | Memory |\n|---|---|---|")
    question_cost("mfpt", "--dim", 1, "--particles", 2, *TRAPPED, 1)
    for name, variants in CASES.items():
        if not re.search(pattern, name):
            continue
        costs = [
            question_cost("mfpt", *with_a_dimension(flags), "--precision", 0.01)
            for flags in variants
        ]
        if doubts := [cost.printed for cost in costs if cost.answer["warning"]]:
            raise SystemExit(f"error: {doubts[0]}")
        units, megabytes = max(cost.units for cost in costs), max(cost.megabytes for cost in costs)
        print(f"| {name} | {units:.1f} u | {megabytes:.0f} MB |", flush=True)
    if re.search(pattern, FILM):
        with tempfile.TemporaryDirectory() as folder:
            flags = "--dim", 2, *T_CELL, "--radius", "100nm", "--diffusivity", "0.1 um^2/s"
            cost = command_cost("-m", "clearway", "film", *flags, "--output", Path(folder, "t.gif"))
        print(f"| {FILM} | {cost.units:.1f} u | {cost.megabytes:.0f} MB |")


if __name__ == "__main__":
    main(*sys.argv[1:])
