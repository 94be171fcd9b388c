"""`film`, which reads its arguments and draws the particles around a clear moment."""

import warnings
from collections.abc import Mapping
from typing import Any

from clearway.errors import argument
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem, description_of
from clearway.inputs.units import Quantity
from clearway.model.system import System
from clearway.questions.film.footage import Footage
from clearway.questions.film.result import Film
from clearway.questions.film.script import DEFAULT_FRAMES, script_for
from clearway.questions.film.tracks import draw_tracks
from clearway.questions.sampling.sampler import checked_seed
from clearway.questions.system_wording import species_labels

_NOT_IN_A_FILM = {"sites", "binding_rate"}


def film(
    system: System | PhysicalSystem | Mapping[str, Any],
    *,
    duration: Quantity | None = None,
    frames: int = DEFAULT_FRAMES,
    seed: int = 0,
) -> Film:
    """Film the particles around a moment at which the region is clear, however rare that is.

    It is a true sample of the paths around a clear moment that is picked at random. That need not
    be the first clear moment, so the region can also be clear in an earlier frame.

    Parameters
    ----------
    system : System, PhysicalSystem or mapping
        The system. A mapping has the keys of a scenario. It cannot have a size, a hole anywhere, a
        uniform start or a time to stay clear. A frame interval is the time between the frames.
    duration : str, quantity or float, optional
        The whole film's length, such as "100 ms", or a number in L0²/D if the system has no units.
        By default it is long enough for the region to refill.
    frames : int
        An odd number up to 1,001. The middle frame is the clear moment, at time 0.
    seed : int
        The same seed gives the same film.

    Returns
    -------
    Film

    Raises
    ------
    InputError
        If an argument is impossible, or the film would have over 3 million positions.

    Examples
    --------
    >>> cell = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", occupancy=30)
    >>> clearing = film(cell, duration="20 ms", frames=5)
    >>> clearing.times.round(6).tolist(), int(clearing.counts[2])
    ([-0.01, -0.005, 0.0, 0.005, 0.01], 0)
    """
    description = description_of(system)
    scale = description.scale
    seed = checked_seed(seed)
    time = None if duration is None else scale.duration(duration, argument("duration")) / scale.time
    script = script_for(description.system, time, frames, scale.time)
    for key in sorted(script.system.features & _NOT_IN_A_FILM):
        warnings.warn(
            f"{argument(key)} makes no difference to a film, which is of one site's clear moment",
            stacklevel=2,
        )
    labels = _labels(script.system, description)
    return Film(Footage(script, draw_tracks(script, seed), scale, labels), description, seed)


def _labels(system: System, description: Description) -> list[str]:
    """Return each species' name, or else what an answer would call it."""
    numbered = species_labels(system, description)
    return [kind.name or label.lower() for kind, label in zip(system.kinds, numbered, strict=True)]
