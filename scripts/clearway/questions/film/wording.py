"""A film in words."""

import numpy as np

from clearway.formatting import DIMENSIONLESS, format_duration, format_number
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.questions.display import Answer, merged
from clearway.questions.film.footage import Footage
from clearway.questions.film.script import time_to_refill
from clearway.questions.system_wording import described, duration_text


def film_answer(footage: Footage, description: Description) -> Answer:
    """Return what `clearway film` says."""
    script = footage.script
    system = script.system
    physical = PhysicalSystem.of(description)
    scale = footage.scale.time
    particles = len(np.unique(footage.tracks.particle))
    usual = format_number(system.mean_inside)
    values = {"frames": script.frames, "duration": script.duration * scale, "particles": particles}
    lines = {
        "Film": f"{script.frames:,} frames over {duration_text(script.duration, physical)}, "
        f"{duration_text(script.interval, physical)} apart, of the {particles:,} particles that "
        "could come into view",
        "Time 0": f"a clear moment picked at random, which need not be the first; "
        f"{footage.counts[footage.middle]:,} inside, where {usual} is usual",
    }
    if not system.at_most:
        half = values["half_time"] = time_to_refill(system, 0.5) * scale
        text = format_duration(half, 2) if physical else f"{format_number(half, 2)} {DIMENSIONLESS}"
        lines["On average"] = f"half of the usual number is inside {text} before that, and after"
    # A film is of one site, and is the same whatever ends the wait.
    return merged(
        (values, lines),
        ({}, described(system.one_site.at_first_clearing, physical, description)[1]),
    )
