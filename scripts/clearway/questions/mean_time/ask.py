"""`mfpt`, which reads its arguments and measures the mean first-passage time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.model.system import System
from clearway.progress import Progress, reporting
from clearway.questions.mean_time.measure import mean_time
from clearway.questions.mean_time.result import Estimate
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler


def mfpt(
    system: System | PhysicalSystem | Mapping[str, Any],
    method: str = "auto",
    *,
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
) -> Estimate:
    """Measure the mean first-passage time (MFPT) to a clear region, or to binding.

    With neither `samples` nor `precision`, it aims for 1%, or for what 40 CPU seconds buy.

    Parameters
    ----------
    system : System, PhysicalSystem or mapping
        The particles, the box and the event. A mapping has the keys of a scenario.
    method : {"auto", "direct", "paper", "rare"}
        "auto" takes the method that is predicted to be quickest.
    samples : int, optional
        The number of passage times or trials to draw.
    precision : float, optional
        The relative standard error to run to, such as 0.01.
    seed : int
        The same seed gives the same result.
    cores : int, optional
        The number of cores to use, which is all by default. It does not change the result.
    budget : float
        The most CPU seconds. Work that turns out to take more is cut short, with a warning.
    progress : bool or callable, optional
        True shows a progress bar. A function is called with the samples done and those planned.

    Returns
    -------
    Estimate
        Its times are in L0²/D. For a PhysicalSystem it also has `seconds`, and prints in them.

    Raises
    ------
    InputError
        If an argument is impossible, or the work is predicted to pass the budget.

    Examples
    --------
    >>> estimate = mfpt(System.from_occupancy(dim=2, occupancy=30))
    >>> round(estimate.log10_mfpt, 1)
    9.8
    """
    description = None
    if isinstance(system, Mapping):
        description = Description(system)
        system = PhysicalSystem.of(description) or description.system
    physical = system if isinstance(system, PhysicalSystem) else None
    system = system.system if isinstance(system, PhysicalSystem) else system
    goal = Goal.read(method, samples, precision)
    with reporting(progress, share=0.6) as report:
        sampler = Sampler(seed, cores, budget, report)
        estimate = Estimate.of(mean_time(system, goal, sampler), physical, sampler.seed)
    return replace(estimate, description=description)
