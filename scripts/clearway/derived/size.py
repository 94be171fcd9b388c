"""What a twin's measurement says about the hard particles that it stands in for."""

import math
from dataclasses import replace

from clearway.methods.laws import Approximate
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.theory import early, twin


def with_size(system: System, found: Measurement) -> Measurement:
    """Add the model's error to the time that was measured on a system's twin."""
    log_one_site = found.log_mfpt + math.log(found.sites)
    # ln T falls by about 1 for each site that is clear at the start, which magnifies P(A)'s error.
    starting_clear = found.sites * early.chance_of_no_wait(system) if found.sites > 1 else 0.0
    chance_error = twin.chance_error(system)
    error = math.hypot(twin.model_error(system, log_one_site), starting_clear * chance_error)
    return replace(
        found,
        relative_error=math.hypot(found.relative_error, error),
        model_error=error,
        measured_law=Approximate(found.law, error, chance_error, "of stand-in points"),
    ).with_warning(twin.caveat(system, log_one_site))
