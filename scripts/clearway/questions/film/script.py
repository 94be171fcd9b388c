"""What a film covers: its times, its field of view, and the particles that could come into that.

Lengths are in L0, and times in L0²/D.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from clearway.arrays import Array
from clearway.errors import InputError, argument
from clearway.inputs import grammar
from clearway.model.geometry import BALL_VOLUME
from clearway.model.limits import whole_number
from clearway.model.species import Population
from clearway.model.system import System
from clearway.theory.memory import residence_time, staying


class _Default(int):
    """A number that the user did not give, though it may equal one that they could have."""


DEFAULT_FRAMES = _Default(101)
_FEWEST_OF_A_CAMERA = 21  # frames, unless the user asks for fewer
MOST_FRAMES = 1001
MOST_POSITIONS = 3_000_000  # particles times frames
MOST_STEPS = 50_000  # across a barrier, of any one particle
MOST_STEPS_IN_ALL = 1e8
_SAME_DURATION = 2e-3  # a relative difference that allows for 33.3 ms in place of 1/30 s
_VIEW = 2.0  # the half-width of the field of view, in the largest radius
_VIEW_IN_1D = 3.0
# Standard deviations of a particle's path, beyond the view. One in 150,000 goes so far.
_REACH = 4.5
# A step across a barrier, as a standard deviation, over the radius or the gap to the wall. It is
# half of the kernel's, whose error was too small to measure.
BARRIER_STEP = 0.08


def check_system(system: System) -> None:
    """Refuse a system of which no true sample can be drawn."""
    reasons = {
        "size": (system.size, "since it draws points"),
        "anywhere": (system.anywhere, "since it shows one fixed region"),
        "clear_for": (system.clear_for, "since it is of a moment, and not of an opening"),
        "start": (not system.starts_at_equilibrium, "since it is of a system at equilibrium"),
    }
    for name, (is_given, reason) in reasons.items():
        if is_given:
            what = argument(name, "uniform") if name == "start" else argument(name)
            raise InputError(f"a film does not support {what}, {reason}: leave that out")


@dataclass(frozen=True)
class Script:
    """A system, and the frames of it to draw. The middle one is at time 0."""

    system: System
    duration: float
    frames: int

    @property
    def interval(self) -> float:
        """The time from one frame to the next."""
        return self.duration / (self.frames - 1)

    @property
    def times(self) -> Array:
        """The time of each frame."""
        return np.asarray(self.interval * (np.arange(self.frames) - self.frames // 2))

    @property
    def view(self) -> float:
        """The half-width of the field of view."""
        radius = max(species.radius for species in self.system.kinds)
        widths = _VIEW_IN_1D if self.system.dim == 1 else _VIEW
        return min(widths * radius, self.system.half_width)

    def reach(self, population: Population) -> float:
        """Return the half-width of the cube whose particles could come into view."""
        spread = math.sqrt(population.species.diffusivity * self.duration)
        return min(self.view + _REACH * spread, self.system.half_width)

    def fraction_in_reach(self, population: Population) -> float:
        """Return the fraction of a species' particles outside the region that are in that cube."""
        dim = population.dim
        ball = BALL_VOLUME[dim] * population.species.radius**dim
        return min(((2 * self.reach(population)) ** dim - ball) / (self.system.volume - ball), 1)

    def mean_count(self, population: Population) -> float:
        """Return the mean number of a species' particles in that cube, at equilibrium."""
        outside = population.count - population.inside
        return population.inside + outside * self.fraction_in_reach(population)

    def barrier_steps(self, population: Population) -> float:
        """Count the steps of a particle that is always near a barrier."""
        if not population.species.barrier:
            return 0.0
        step = BARRIER_STEP * min(population.box - 1, 1)
        return 2 * population.motion.pace * self.duration / step**2

    @property
    def excess(self) -> str:
        """Say in what way the film would be too large, or return "" if it would not be."""
        populations = self.system.populations
        counts = [self.mean_count(population) for population in populations]
        if sum(counts) * self.frames > MOST_POSITIONS:
            return (
                f"{sum(counts):,.0f} particles in each of {self.frames:,} frames, and the limit is "
                f"{MOST_POSITIONS:,} in all"
            )
        steps = [self.barrier_steps(population) for population in populations]
        if max(steps) > MOST_STEPS or np.dot(steps, counts) > MOST_STEPS_IN_ALL:
            return f"too many steps across the barrier, up to {max(steps):,.0f} for each particle"
        return ""


def recovered(system: System, times: Array, inside: Array) -> Array:
    """Return the mean number inside at some times, given each species' number at time 0."""
    lags = np.maximum(np.abs(times), 1e-300)
    means = np.zeros(len(times))
    for population, own in zip(system.populations, inside, strict=True):
        means += population.inside + (own - population.inside) * staying(population, lags)
    return means


def time_to_refill(system: System, fraction: float) -> float:
    """Return the time in which an empty region regains a fraction of its mean number inside."""
    residences = [residence_time(population) for population in system.populations]
    times = np.geomspace(min(residences) / 100, 10 * max(residences), 400)
    means = recovered(system, times, np.zeros(len(residences)))
    return float(np.interp(fraction * system.mean_inside, means, times))


def _round_up(time: float) -> float:
    """Round a time up to 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(time))
    return next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= time)


def _default_script(system: System, frames: int, time_scale: float) -> Script:
    """Choose a round duration in which the region refills on both sides, if that is affordable."""
    refilling = 2 * time_to_refill(system, 1 - 1 / math.e)
    script = Script(system, _round_up(refilling * time_scale) / time_scale, frames)
    while script.excess and script.duration > refilling / 1e9:
        script = replace(script, duration=_round_up(script.duration * time_scale / 3) / time_scale)
    return script


def _camera_script(
    system: System, duration: float | None, frames: int | None, time_scale: float
) -> Script:
    """Plan a film whose frames are the system's frame interval apart."""
    interval = system.frame_interval

    def of(each_side: int) -> Script:
        return Script(system, 2 * each_side * interval, 2 * each_side + 1)

    if duration is None and frames:
        return of(frames // 2)
    if duration is None:
        refilling = _default_script(system, DEFAULT_FRAMES, time_scale).duration / 2 / interval
        each_side = round(min(max(refilling, _FEWEST_OF_A_CAMERA // 2), MOST_FRAMES // 2))
        while of(each_side).excess and each_side > 1:
            each_side //= 2
        return of(each_side)
    script = of(
        frames // 2 if frames else round(min(max(duration / 2 / interval, 1), MOST_FRAMES // 2))
    )
    if not math.isclose(script.duration, duration, rel_tol=_SAME_DURATION):
        raise InputError(
            f"at that {argument('frame_interval')}, {script.frames:,} frames last "
            f"{script.duration / duration:.3g} times as long as {argument('duration')}. The number "
            f"must be odd, and at most {MOST_FRAMES:,}: give {argument('frames')} alone"
        )
    return script


def script_for(system: System, duration: float | None, frames: Any, time_scale: float) -> Script:
    """Plan a film, or refuse it. `time_scale` is L0²/D in the user's unit of time."""
    check_system(system)
    count = whole_number(
        argument("frames"), grammar.number(frames, argument("frames")), 3, MOST_FRAMES
    )
    if count % 2 == 0:
        raise InputError(
            f"{argument('frames')} must be odd, so that the clear moment is in the middle frame: "
            f"use {count + 1}"
        )
    if system.frame_interval:
        given = None if frames is DEFAULT_FRAMES else count
        script = _camera_script(system, duration, given, time_scale)
    elif duration is None:
        script = _default_script(system, count, time_scale)
    else:
        script = Script(system, duration, count)
    if script.excess:
        raise InputError(
            f"this film would take {script.excess}: use a shorter {argument('duration')}, fewer "
            f"{argument('frames')}, or a lower density"
        )
    return script
