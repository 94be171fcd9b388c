"""What a twin's measurement says about the hard particles that it stands in for."""

import math
from dataclasses import replace

from clearway.methods.laws import Approximate
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.theory import twin


def with_size(system: System, found: Measurement) -> Measurement:
    """The twin's time, with the model's error added. Points only get their names back."""
    if not system.size:
        return replace(found, system=system)
    error = twin.model_error(system, found.log_mfpt)
    return replace(
        found,
        system=system,
        relative_error=math.hypot(found.relative_error, error),
        model_error=error,
        measured_law=Approximate(found.law, error, twin.chance_error(system)),
    ).with_warning(twin.caveat(system, found.log_mfpt))
