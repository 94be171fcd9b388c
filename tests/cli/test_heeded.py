"""Each flag of each question changes what is printed or written, or is refused."""

from contextlib import chdir, suppress

import pytest
from click.testing import CliRunner

from clearway.cli.main import answer, clearway

PATCH = {"--dim": 2, "--radius": "100nm", "--diffusivity": "0.1um^2/s"}
CELL = PATCH | {"--occupancy": 4}
ROUGH = {"--precision": 0.2, "--half-width": 5}
QUESTIONS = {
    "mfpt": CELL | ROUGH,
    "threshold": CELL | ROUGH | {"--time": "0.1s"},
    "sweep": PATCH | ROUGH | {"--vary": "occupancy=3,4"},
    "uncertainty": CELL | ROUGH | {"--occupancy": "3 to 4", "--draws": 16},
    "conditions sheet.csv": PATCH | ROUGH,
    "film": CELL | {"--frames": 3},
    "capacitance 4": {"--precision": 0.01},
}
# The number of cores and a budget that is met change no answer, so those two must be refused.
VALUES = {
    "--dim": 1, "--half-width": 4, "--particles": 90, "--occupancy": 3, "--density": "90/um^2",
    "--diffusivity": "1um^2/s", "--radius": "90nm", "--off-rate": "9/s", "--barrier": 1,
    "--entry-chance": 0.5, "--trapped-share": 0.2, "--trapped-time": "9ms",
    "--trapped-diffusivity": "0.01um^2/s", "--at-most": 1, "--binding-rate": "900/s",
    "--start": "uniform", "--species": "occupancy=1", "--size": "9nm", "--sites": 2,
    "--anywhere": "0.1um^2", "--frame-interval": "9ms", "--clear-for": "1ms", "--method": "paper",
    "--samples": 300, "--precision": 0.02, "--seed": 5, "--cores": 0, "--budget": "1us",
    "--within": "1s", "--time": "0.2s", "--chance": 0.9, "--solve-for": "radius",
    "--vary": "barrier=0,1", "--draws": 32, "--column": "occupancy=barrier", "--sheet": "other",
    "--duration": "9ms", "--frames": 5, "--plot": "a.png", "--output": "a.png", "--csv": "a.csv",
    "--json": None,
}  # fmt: skip


def outcome(question, flags, folder):
    """Return what a command printed, and the files that it wrote."""
    folder.mkdir()
    (folder / "sheet.csv").write_text("occupancy\n3\n4\n")
    words = [str(word) for pair in flags.items() for word in pair if word is not None]
    with chdir(folder), CliRunner().isolation() as (out, error, _):
        with suppress(SystemExit):
            answer([*question.split(), *words])
        return out.getvalue(), error.getvalue(), sorted(path.name for path in folder.iterdir())


@pytest.mark.thorough
@pytest.mark.parametrize("question", QUESTIONS)
def test_no_flag_is_dropped_in_silence(question, tmp_path):
    usual = QUESTIONS[question]
    outcome(question, usual, tmp_path / "first")  # which may say that it compiles
    before = outcome(question, usual, tmp_path / "usual")
    assert before[0]
    parameters = clearway.get_command(None, question.split()[0]).params
    flags = [each.opts[0] for each in parameters if each.opts[0].startswith("--")]
    dropped = [
        flag
        for flag in flags
        if outcome(question, usual | {flag: VALUES[flag]}, tmp_path / flag) == before
    ]
    assert not dropped
