"""The probability of having cleared, against time."""

import math

import numpy as np
from matplotlib.axes import Axes

from clearway.arrays import Array
from clearway.errors import InputError, as_used
from clearway.formatting import Z_95, time_text, time_unit
from clearway.inputs.physical import PhysicalSystem
from clearway.inputs.scale import Scale
from clearway.inputs.units import Quantity
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.plotting import style
from clearway.plotting.plot import Plot
from clearway.tuning.guess import LOG_LONGEST

_FAR = 300  # a deadline this many times shorter than T puts the probability on a logarithmic axis
_MOST_STEPS = 100  # of a staircase, after which they are too small to see


def _typical_wait(estimate: Measurement) -> float:
    """Return about how long a wait is, in L0²/D, if it is not 0."""
    # The first of many waits can be far from exponential, so its distribution says when it ends.
    span = estimate.sampled_distribution.span
    if estimate.log_mfpt > LOG_LONGEST or math.inf in span:
        way = as_used("`chance_within`", "--within")
        raise InputError(f"the mean time is too long to draw: use {way} for a probability")
    if span:
        return max(span[1] / 8, estimate.system.ending.shortest_wait)
    waiting = 1 - estimate.distribution.chance_within(0.0)[0]
    return estimate.mfpt / waiting if estimate.mfpt and waiting else 1.0


def _times(estimate: Measurement, typical: float, deadline: float | None) -> Array:
    """Choose the times to draw, in L0²/D. Both sides of each step that can be seen are there."""
    ending = estimate.system.ending
    marks = [typical / 100, 8 * typical, *([deadline / 3, 2 * deadline] if deadline else [])]
    marks += estimate.sampled_distribution.span
    if held := estimate.hold_up:  # both kinds of wait, however far apart
        marks += [held.unheld_time / 30 or held.held_time / 1e4, 8 * held.held_time]
    first_step = ending.period or ending.shortest_wait
    # If the first step is in the picture, it has a decade on either side.
    earliest = min(marks) if min(marks) > 10 * first_step else first_step / 10
    times = np.geomspace(earliest, max(*marks, 12 * first_step), 120)
    steps = np.unique(ending.last_look(times)) if ending.period else np.array([first_step])
    steps = steps[(steps > earliest) & (steps < _MOST_STEPS * first_step)]
    return np.sort(np.concatenate([times, steps, steps * (1 - 1e-6)]))


def _event(system: System) -> str:
    """Say what ends the wait, to follow "Probability of"."""
    if system.frame_interval:
        return "having seen a clear frame"
    if system.clear_for:
        return "having stayed clear"
    return "having bound" if system.binding_rate else "having cleared"


def plot_distribution(
    estimate: Measurement, physical: PhysicalSystem | None, given: Quantity, axes: Axes | None
) -> Plot:
    """Draw the probability against time, and mark a deadline if one is `given`."""
    scale = physical.time_scale if physical else 1.0
    units = physical.scale if physical else Scale()
    deadline = None if given is None else units.duration(given, "the deadline") / scale
    typical = _typical_wait(estimate)
    unit = "$L_0^2/D$"
    size = 1.0
    if physical:
        # On a user's own axes the unit is always the second, so that several curves can share them.
        unit, size = time_unit(math.log(typical * scale)) if axes is None else ("s", 1.0)
    times = _times(estimate, typical, deadline)
    probabilities, errors = np.array(
        [estimate.distribution.chance_within(time) for time in times]
    ).T

    plot = Plot((f"time ({unit})", "chance"), axes=axes)
    (panel,) = plot.panels
    x = times * scale / size
    # A second curve on the same axes gets the next colour.
    colour = style.colour(panel.earlier_plots)
    panel.curve(f"{estimate.method}, 95% interval", x, probabilities, colour)
    low, high = (np.clip(probabilities + sign * Z_95 * errors, 0, 1) for sign in (-1, 1))
    panel.axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0)
    if estimate.mfpt > times[0]:
        mean = estimate.mfpt * scale / size
        panel.axes.axvline(mean, color=style.grey(), linestyle=":", label="mean time")
    if deadline:
        label = f"deadline: {time_text(deadline * scale, bool(physical))}"
        panel.axes.axvline(
            deadline * scale / size, color=style.colour(1), linestyle="--", label=label
        )
    panel.axes.set_xscale("log")
    panel.axes.margins(x=0)
    is_trials = estimate.method == "rare" or estimate.system.has_many_sites
    if deadline and deadline * _FAR < typical and is_trials and not estimate.hold_up:
        panel.axes.set(yscale="log")
    else:
        panel.axes.set(ylim=(0, 1.02))
    panel.finish(f"Time ({unit})", f"Probability of {_event(estimate.system)}", "best")
    return plot
