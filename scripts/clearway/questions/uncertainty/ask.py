"""`uncertainty`, which reads its arguments and measures a system for each draw."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from clearway.errors import InputError
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem, description_of
from clearway.inputs.units import Quantity
from clearway.model.system import System
from clearway.progress import Progress, reporting
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler
from clearway.questions.uncertainty.draws import DEFAULT_DRAWS, Draws
from clearway.questions.uncertainty.measure import measure_uncertainty
from clearway.questions.uncertainty.result import Uncertainty


def uncertainty(
    system: System | PhysicalSystem | Mapping[str, Any] | None = None,
    *,
    time: Quantity | None = None,
    deadline: Quantity | None = None,
    draws: int = DEFAULT_DRAWS,
    method: str = "auto",
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
    **keys: Any,
) -> Uncertainty:
    """Find the distribution of the mean first-passage time over uncertain inputs.

    "955 ± 200 /um^2" is normal and cut off at 0, "80 to 120 nm" is uniform, and
    "0.01 to 0.1 um^2/s log" is uniform in the logarithm. The inputs are independent.

    Parameters
    ----------
    system : mapping, System or PhysicalSystem, optional
        The system, as `mfpt` takes it. A mapping has the keys of a scenario.
    time, deadline : float or str, optional
        Either name gives a deadline.
    draws : int
        The number of systems to draw. A power of 2 is best.
    method, samples, precision, seed, cores
        As for `mfpt`, for each draw. The default precision is 10%.
    budget : float
        The most CPU seconds for all the draws. The costliest past it are only guessed, and counted.
    progress : bool or callable, optional
        True shows a progress bar. A function is called with the systems done and the number in all.
    **keys
        More of the system, or all of it. These take the place of the same keys of `system`.

    Returns
    -------
    Uncertainty

    Examples
    --------
    >>> cell = {"dim": 2, "diffusivity": "0.1 um^2/s", "density": "955 ± 50 /um^2"}
    >>> found = uncertainty(**cell, radius="80 to 120 nm", draws=64)
    >>> found.inputs[0]["parameter"], round(found.log10_median)
    ('radius', 9)
    """
    if time is not None and deadline is not None:
        raise InputError("time and deadline mean the same: give one of them")
    goal = Goal.read(method, samples, precision)
    if system is not None:
        keys = {**(system if isinstance(system, Mapping) else description_of(system).given), **keys}
    time = next((each for each in (time, deadline, keys.get("deadline")) if each is not None), None)
    given = {key: value for key, value in keys.items() if key not in ("name", "source", "deadline")}
    with reporting(progress) as report:
        sampler = Sampler(seed, cores, budget, report)
        drawn = Draws.of(Description(given), draws, sampler.seed)
        summary, rows = measure_uncertainty(drawn, time, goal, sampler)
    values: dict[str, Any] = {entry.name: summary.get(entry.name) for entry in fields(Uncertainty)}
    values.update(seed=sampler.seed, rows=rows, summary=summary)
    return Uncertainty(**values)
