"""A film is a true sample, and its files are what they say."""

import math
import re
import shutil
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import special
from validation.random_systems import decades, draw_species, with_trapping

import clearway
from clearway import InputError, PhysicalSystem, Species, System
from clearway.model.counts import Total
from clearway.questions.film.script import Script, recovered
from clearway.questions.film.tracks import draw_tracks
from support import ask, require, run

CELL = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", occupancy=30)
FLAGS = ["--radius", "100nm", "--diffusivity", "0.1 um^2/s", "--occupancy", 8, "--frames", 5]


def counts_of(script, films):
    """Return the number of each species inside, by film, frame and species."""
    counts = np.zeros((films, script.frames, len(script.system.kinds)))
    for seed, own in enumerate(counts):
        tracks = draw_tracks(script, seed)
        np.add.at(own, (tracks.frame, tracks.species), tracks.is_inside)
    return counts


def scores(samples, expected):
    """Compare the means of some counts with theory, which is good to about 0.5%."""
    errors = np.hypot(samples.std(axis=0), 1 / math.sqrt(len(samples))) / math.sqrt(len(samples))
    return (samples.mean(axis=0) - expected) / np.hypot(errors, 0.005 * expected)


def test_the_t_cell_refills_as_the_closed_form_says():
    script = Script(CELL.system, 0.4, 9)
    counts = counts_of(script, 150)[:, :, 0]
    z = 1 / (2 * np.maximum(np.abs(script.times), 1e-9))
    expected = 30 * (special.i0e(z) + special.i1e(z)) * (script.times != 0)
    assert np.abs(scores(counts, expected)).max() < 4
    assert np.abs(scores(counts, 1.1 * expected)).max() > 4
    # The past and the future share only their start.
    assert abs(np.corrcoef(counts[:, 0], counts[:, -1])[0, 1]) < 0.35


def drawn_script(seed):
    """Draw any mixture that can be filmed, for about as long as one of its species stays."""
    rng = np.random.default_rng([5, seed])
    while True:
        dim, box = 1 + seed % 3, decades(rng, 1.3, 30)
        with suppress(InputError):
            kinds = [
                draw_species(rng, dim, box, decades(rng, 5, 60), False)
                for _ in range(rng.integers(1, 4))
            ]
            kinds = [with_trapping(each, rng) if rng.random() < 0.3 else each for each in kinds]
            system = System.from_species(dim, kinds, box)
            system = replace(system, at_most=int(system.mean_inside * rng.uniform(-0.5, 0.5)))
            pace = system.populations[0].motion.decay_rate(1)
            script = Script(system, decades(rng, 0.03, 3) / pace, 5)
            steps = max(map(script.barrier_steps, system.populations))
            if sum(map(script.mean_count, system.populations)) < 4000 and steps < 150:
                return script


def mean_counts(script):
    """Return each species' mean number inside in each frame, from its autocorrelation."""
    system = script.system
    clear = Total(system.counts_inside(), 0, system.at_most)
    at_start = clear.draw(np.random.default_rng(0).random((100_000, len(system.kinds)))).mean(0)
    alone = (system.with_species([kind]) for kind in system.kinds)
    pairs = zip(alone, at_start, strict=True)
    return np.array([recovered(own, script.times, [start]) for own, start in pairs]).T


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.long) for n in range(4, 120))]
)
def test_any_mixture_refills_as_its_autocorrelation_says(seed):
    script = drawn_script(seed)
    counts = counts_of(script, 100 if seed < 4 else 400)
    assert counts[:, 2].sum(axis=1).max() <= script.system.at_most
    assert np.abs(scores(counts, mean_counts(script))).max() < 4.5


@pytest.mark.thorough
@pytest.mark.parametrize(("dim", "barrier"), [(1, 1.5), (2, -1), (3, 1)])
def test_a_barrier_lets_in_as_many_as_it_should(dim, barrier):
    system = System.from_occupancy(dim, 1500, 2, barrier=barrier)
    script = Script(system, 0.4, 3)
    counts = counts_of(script, 8)[:, [0, 2], 0].reshape(-1, 1)
    assert abs(scores(counts, mean_counts(script)[0])) < 4
    halved = Script(replace(system, barrier=barrier / 2), 0.4, 3)
    assert abs(scores(counts, mean_counts(halved)[0])) > 4


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_steps_have_each_species_diffusivity(dim):
    species = [
        "name=free, occupancy=40, radius=130nm",
        "name=slow, occupancy=40, diffusivity=0.01 um^2/s, off_rate=300/s",
        "name=trapped, occupancy=40, trapped_share=0.6, trapped_time=0.4ms",
    ]
    system = PhysicalSystem.parse(dim, "100 nm", "0.1 um^2/s", species=species)
    tracks = clearway.film(system, duration="20 ms", frames=41).tracks
    steps = tracks.groupby("particle")[["x", "y", "z"]].diff().dropna()
    for name, diffusivity in ("free", 0.1), ("slow", 0.01), ("trapped", 0.04):
        squares = np.square(steps[tracks.species[steps.index] == name]).sum(axis=1)
        error = squares.std() / math.sqrt(len(squares))
        assert (
            abs(squares.mean() - 2 * dim * diffusivity * 0.0005) < 4 * error < 0.1 * squares.mean()
        )
    assert tracks.trapped[tracks.species == "trapped"].mean() == pytest.approx(0.6, abs=0.03)
    assert not tracks.trapped[tracks.species != "trapped"].any()


def test_dwell_times_and_lifetimes_are_exponential():
    kinds = [Species(20_000, trapped_share=0.3, trapped_time=2), Species(20_000, 0, off_rate=0.5)]
    tracks = clearway.film(System.from_species(1, kinds, 2), duration=2, frames=3).tracks
    first, second = (tracks[tracks.species == f"species {n}"] for n in (1, 2))
    places = first.pivot(index="particle", columns="frame", values="x")
    for frame in (0, 2):
        assert np.mean(places[frame] == places[1]) == pytest.approx(0.3 * math.exp(-0.5), abs=0.012)
        stayed = second.particle[second.frame == 1].isin(second.particle[second.frame == frame])
        assert stayed.mean() == pytest.approx(math.exp(-0.5), abs=0.02)
    assert tracks.x.abs().max() <= 2


def test_the_tracks_agree_with_the_counts_and_the_seed_fixes_both():
    film = clearway.film(CELL)
    tracks = film.tracks
    assert list(tracks) == ["frame", "time", "particle", "species", "x", "y", "z", "inside"]
    assert film.times[[0, 50, 100]] == pytest.approx([-0.05, 0, 0.05])
    assert (tracks.inside == (np.hypot(tracks.x, tracks.y) < 0.1)).all()
    assert (tracks.groupby("frame").inside.sum() == film.counts).all()
    assert not tracks.duplicated(["frame", "particle"]).any()
    assert tracks.equals(clearway.film(CELL).tracks)
    assert not np.array_equal(film.counts, clearway.film(CELL, seed=1).counts)
    assert "half of the usual number is inside 22 ms before" in str(film)


@pytest.mark.parametrize("scale", [1e-6, 1e3])
def test_the_default_duration_suits_the_system(scale):
    system = System.from_species(2, [Species(3000, scale)], 5)
    counts = clearway.film(system, frames=3).counts
    assert 0.5 < counts[0] / system.mean_inside < 1


def test_by_default_a_camera_sets_the_frames():
    film = clearway.film(CELL.replace(frame_interval="50 ms"), frames=5)
    assert film.times == pytest.approx([-0.1, -0.05, 0, 0.05, 0.1])


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_command_writes_each_kind_of_file(tmp_path, dim):
    files = ["--output", "a.gif", "--output", "a.svg", "--csv", "a.csv"]
    ask("film", "--dim", dim, *FLAGS, "--species", "name==$x$, occupancy=1", *files, cwd=tmp_path)
    with Image.open(tmp_path / "a.gif") as animation:
        assert animation.n_frames == 5
    assert "=$x$" in (tmp_path / "a.svg").read_text()
    tracks = pd.read_csv(tmp_path / "a.csv")
    assert set(tracks.species) == {"species 0", "'=$x$"}
    assert not tracks.inside[tracks.time == 0].any()


@pytest.mark.thorough
def test_an_mp4_is_written_if_ffmpeg_is_there(tmp_path, monkeypatch):
    require(shutil.which("ffmpeg"), "ffmpeg is not installed")
    ask("film", "--dim", 2, *FLAGS, "--output", "-a:b.mp4", cwd=tmp_path)
    described = run("ffmpeg", "-i", tmp_path / "-a:b.mp4", "-f", "null", "-").stderr
    assert re.search("Video: h264 .* yuv420p.* 1920x1080", described)
    monkeypatch.setenv("PATH", "")
    refusal = ask("film", "--dim", 2, *FLAGS, "--output", "c.mp4", cwd=tmp_path, status=2)
    assert "needs the program ffmpeg" in refusal.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--size", "10nm"], "does not support --size"),
        (["--anywhere", "100um^2"], "does not support --anywhere"),
        (["--clear-for", "1ms"], "does not support --clear-for"),
        (["--barrier", 1, "--start", "uniform"], "does not support --start uniform"),
        (["--frames", 100], "--frames must be odd"),
        (["--frames", 10**9], "--frames must be a whole number from 3 to 1,001"),
        (["--occupancy", "1e5", "--frames", 101], "the limit is 3,000,000"),
        (["--barrier", 1, "--duration", "1h"], "too many steps across the barrier"),
        (["--duration", 5], "--duration"),
        (["--output", "film.avi"], "is not a film's name"),
    ],
)
def test_what_cannot_be_filmed_is_refused_by_name(tmp_path, flags, message):
    assert message in ask("film", "--dim", 2, *FLAGS, *flags, cwd=tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("interval", ["50 ms", "20 fps", "20 Hz", "50 ms/frame", "1/20 s"])
def test_the_frames_are_the_cameras(interval):
    cell = {"dim": 2, "radius": "100 nm", "diffusivity": "0.1 um^2/s", "occupancy": 8}
    times = clearway.film(cell | {"frame_interval": interval}).footage.clock[0]
    assert np.diff(times) / np.diff(times)[0] == pytest.approx(1)
    tracks = clearway.film(cell | {"frame_interval": interval}, frames=5).tracks
    assert np.unique(tracks.time) == pytest.approx([-0.1, -0.05, 0, 0.05, 0.1])


def test_frames_and_a_duration_that_contradict_the_camera_are_refused():
    camera = ["film", "--dim", 2, *FLAGS, "--frame-interval", "50ms", "--duration"]
    assert "50 ms apart" in ask(*camera, "200ms").stdout
    assert "give --frames alone" in ask(*camera, "1s", status=2).stderr


def test_a_film_with_no_particle_in_view_has_a_sheet_with_its_headings(tmp_path):
    empty = [*FLAGS[:4], "--occupancy", 0.0001, "--half-width", "100um", "--frames", 3]
    ask("film", "--dim", 2, *empty, "--csv", tmp_path / "tracks.xlsx")
    assert {"time", "particle"} <= set(pd.read_excel(tmp_path / "tracks.xlsx").columns)
