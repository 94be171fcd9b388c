"""`threshold`, which reads its arguments and searches for the value that meets a deadline."""

from collections.abc import Mapping
from typing import Any

from clearway.errors import InputError
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem, description_of
from clearway.inputs.units import Quantity
from clearway.inputs.variation import varied
from clearway.model.system import System
from clearway.progress import Progress, reporting
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler
from clearway.questions.threshold.measure import solve
from clearway.questions.threshold.question import Question
from clearway.questions.threshold.result import Threshold


def threshold(
    dim: int | System | PhysicalSystem | Mapping[str, Any] | None = None,
    half_width: Quantity = None,
    time: Quantity = None,
    *,
    system: System | PhysicalSystem | Mapping[str, Any] | None = None,
    solve_for: str = "occupancy",
    chance: float | str | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Threshold:
    """Find the value of a parameter at which the mean time just meets a deadline.

    Call it as `threshold(system, time)`, or as `threshold(dim, half_width, time, …)`.

    Parameters
    ----------
    system : System, PhysicalSystem or mapping
        The system, as `mfpt` and `sweep` take it. It can stand in the place of `dim`.
    dim : int
        The dimension: 1, 2 or 3.
    half_width : float or str
        The box's half-width: a plain number for L/L0, or a length such as "3 um".
    time : float or str
        The deadline. It has a unit if the radius and the diffusivity do, and else is in L0²/D.
    solve_for : str
        "occupancy", "density", "particles", "radius" (at the same density), "barrier",
        "entry-chance", "at-most", "size" or "sites".
    chance : float or str, optional
        Ask for this probability of clearing by the deadline, in place of a mean time.
    precision : float, optional
        The relative error of each mean time that is measured on the way. The default is 1%, or
        what 15 CPU seconds buy.
    seed, cores, budget, progress
        As for `mfpt`. The budget is shared among the measurements.
    **options
        The rest of the system, named as the flags are, such as `occupancy=30`.

    Returns
    -------
    Threshold

    Examples
    --------
    >>> found = threshold(2, 33.3, "5 s", radius="100 nm", diffusivity="0.1 um^2/s", precision=0.03)
    >>> 8 < found.occupancy < 9
    True
    >>> cell = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", occupancy=30)
    >>> round(1e9 * threshold(cell, "5 s", solve_for="radius", precision=0.03).value)
    58
    """
    if isinstance(dim, System | PhysicalSystem | Mapping):
        system, dim = dim, None
        if time is None:
            time, half_width = half_width, None
    if time is None:
        raise InputError('the deadline is missing: give it as in threshold(system, time="5 s")')
    values = options | {"dim": dim, "half_width": half_width}
    if system is not None:
        description = description_of(system)
        changes = Description(values)
        for key, value in changes.values.items():
            description = varied(description, key, value)
        values = description.with_more_species(changes.species).given
    question = Question.read(values, time, chance, solve_for)
    with reporting(progress, share=0.2) as report:
        sampler = Sampler(seed, cores, budget, report)
        return solve(question, Goal.read(precision=precision), sampler)
