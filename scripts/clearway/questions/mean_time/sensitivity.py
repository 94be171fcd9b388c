"""How much a small change of the radius or the density would change a wait, by formula."""

import math
from collections.abc import Callable

from clearway.derived.steps import has_no_wait_to_speak_of, log_answer_guess
from clearway.errors import InputError
from clearway.formatting import format_log
from clearway.model.system import System

_CHANGE = 0.1
_WORTH_SAYING = math.log(2)


def _guess(system: System, crowding: float, widening: float = 1.0) -> float:
    """Guess ln T in the old L0²/D, with more particles inside and a wider region and box."""

    def with_more(factor: float) -> System:
        kinds = system.kinds_for(factor * system.particles)
        return system.rescaled(widening, kinds, half_width=system.half_width)

    changed = with_more(crowding)
    log_time = log_answer_guess(changed)
    realised = changed.particles / system.particles
    if realised not in (1, crowding):
        # The number of particles is whole, so the change is scaled to the one that was asked for.
        base = log_answer_guess(with_more(1.0))
        log_time = base + (log_time - base) * (crowding - 1) / (realised - 1)
    return log_time + 2 * math.log(widening)


def _wider(system: System, factor: float) -> float:
    """Guess ln T, if the region and its box were so many times wider at the same density."""
    return _guess(system, factor**system.dim, factor)


def _effect(
    system: System, changed: Callable[[System, float], float], name: str, words: tuple[str, str]
) -> tuple[float, str]:
    """Return ln of the factor by which 10% more changes the wait, or else 10% less."""
    for factor, word in zip((1 + _CHANGE, 1 - _CHANGE), words, strict=True):
        try:
            log_ratio = changed(system, factor) - changed(system, 1.0)
        except InputError:
            continue
        if not math.isfinite(log_ratio):
            continue
        ratio = format_log(abs(log_ratio), 2 if abs(log_ratio) < math.log(10) else 1)
        way = "longer" if log_ratio > 0 else "shorter"
        return abs(log_ratio), f"about {ratio} times {way} with a {name} {_CHANGE:.0%} {word}"
    return 0.0, ""


def sensitivity_line(system: System) -> dict[str, str]:
    """Say by how much a 10% change would change the wait, if that is more than twofold."""
    is_zero = log_answer_guess(system) == -math.inf or has_no_wait_to_speak_of(system)
    if is_zero:
        return {}
    effects = [
        _effect(system, _wider, "radius", ("larger", "smaller")),
        _effect(system, _guess, "density", ("higher", "lower")),
    ]
    if not (said := [text for size, text in effects if size > _WORTH_SAYING]):
        return {}
    return {"Sensitivity": ", and ".join(said)}
