import json
import os
import pty
import select
import signal
import subprocess

import pytest

from support import BIN, agrees, ask, hear_ctrl_c

T_CELL = ["--dim", 2, "--radius", "100nm", "--diffusivity", "0.1 um^2/s"]


def as_json(*arguments):
    return json.loads(ask(*arguments, "--json").stdout)


def test_a_dimensionless_point():
    answer = as_json("mfpt", "--dim", 2, "--particles", 127, "--half-width", 5, "--samples", "1e4")
    assert (answer["time_unit"], answer["method"], answer["samples"]) == (
        "L0^2/D",
        "direct",
        10_000,
    )
    assert agrees(answer["mfpt"], answer["stderr"], 2.30221, 0.00823)


def test_the_t_cell_in_any_units():
    answer = as_json("mfpt", *T_CELL, "--occupancy", 30, "--within", "1 year")
    assert (answer["time_unit"], answer["method"], answer["default_box"]) == ("s", "rare", True)
    assert agrees(answer["mfpt"], answer["stderr"], 6.5e8, slack=0.05e8)
    assert answer["chance"] == pytest.approx(
        1 - 2.718281828 ** (-3.15576e7 / answer["mfpt"]), rel=1e-6
    )
    other = as_json(
        "mfpt",
        "--dim",
        2,
        "--radius",
        "0.1 µm",
        "--diffusivity",
        "1e-9 cm2/s",
        "--density",
        "954.93/um^2",
    )
    assert other["mfpt"] == answer["mfpt"]


def test_the_answer_for_people():
    text = ask("mfpt", *T_CELL, "--occupancy", 5, "--within", "500ms").stdout
    for part in (
        " ms",
        "95% interval",
        "direct",
        "N0 = 4.99",
        "33.3 (the default",
        "out of its range",
        "from the samples",
    ):
        assert part in text


def test_the_t_cells_threshold():
    answer = as_json("threshold", *T_CELL, "--occupancy", 30, "--time", "5s", "--precision", "3%")
    assert 8 < answer["occupancy"] < 9
    assert answer["dilution"] == pytest.approx(30 / answer["occupancy"], rel=1e-4)


def test_a_thresholds_warning_is_shown():
    words = ["threshold", "--dim", 3, "--time", 0.001, "--precision", 0.5]
    assert "\nWarning  " in ask(*words).stdout


def test_capacitance():
    answer = as_json("capacitance", 5, "--precision", 0.002)
    assert agrees(answer["capacitance"], answer["stderr"], 1.54590, 0.00023)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("mfpt --dim 1 --particles 0 --half-width 2", "number of particles"),
        ("mfpt --dim 1 --particles 3 --half-width 1", "larger than the region"),
        ("mfpt --dim 1 --particles 3 --half-width nan", "larger than the region"),
        ("mfpt --dim 1 --particles 3 --samples 0", "number of samples"),
        ("mfpt --dim 1 --particles 3 --samples 9 --precision 0.1", "not both"),
        ("mfpt --dim 1 --occupancy 2,5", "could mean 2.5 or 2 and 5"),
        ("mfpt --dim 1", "--particles"),
        ("mfpt --dim 1 --occupancy 3 --radius 5nm", "--diffusivity"),
        ("mfpt --dim 1 --occupancy 3 --radius 5 --diffusivity 1um2/s", "'100 nm'"),
        ("mfpt --dim 1 --occupancy 3 --within 5s", "--within"),
        ("mfpt --dim 2 --occupancy 1000 --method direct", "--method rare"),
        ("mfpt --dim 1 --occupancy 9 --budget 1ms --samples 1000", "--budget"),
        (
            "threshold --dim 2 --time 500 --precision 0.001 --budget 30s",
            "is 30 s: ask for a looser --p",
        ),
        ("capacitance 3 --budget 1ms", "is 1 ms: ask for a looser --precision, or raise --budget"),
        ("plan --config results_dir=default", "--config: results_dir: Snakemake would take"),
        ("plan --config density.samples=20", "write 'density={samples: 20}'"),
        ("plan --config seed=", "error: --config: seed: is empty"),
        ("plan fig4", "fig4 is neither"),
        ("capacitance 2", "from 3"),
        ("plan --configfile missing.yaml", "missing.yaml"),
        ("init .", "exists"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, cause):
    done = ask(*arguments.split(), status=2)
    (line,) = done.stderr.splitlines()
    assert cause in line
    assert not done.stdout


def test_plan_runs_nothing(tmp_path):
    text = ask("plan", cwd=tmp_path).stdout
    for part in ("direct", "rare", "jobs", "of CPU time"):
        assert part in text
    assert not list(tmp_path.iterdir())


def test_a_long_run_shows_progress_and_stops_on_ctrl_c():
    ours, theirs = pty.openpty()
    command = [BIN / "clearway", "mfpt", "--dim", "2", "--occupancy", "12", "--samples", "50000"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stderr=theirs, stdout=subprocess.PIPE, env=environment, preexec_fn=hear_ctrl_c
    ) as process:
        shown = b""
        for awaited in (b"Sampling", b"Stopped."):
            while awaited not in shown and select.select([ours], [], [], 60)[0]:
                shown += os.read(ours, 4096)
            if awaited == b"Sampling":
                process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    assert b"Sampling" in shown
    assert b"Traceback" not in shown
