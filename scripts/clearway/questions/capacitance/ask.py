"""`capacitance`, which reads its arguments and measures the mean time that gives C_N."""

import math

from clearway.inputs import grammar
from clearway.methods.method import RARE
from clearway.model.system import capacitance_system
from clearway.progress import Progress, reporting
from clearway.questions.capacitance.result import Capacitance
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler
from clearway.theory.asymptotics import capacitance_from_time

_DEFAULT_PRECISION = 1e-3


def capacitance(
    dimension: int,
    *,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
) -> Capacitance:
    """Measure the capacitance C_N of the cube [-1, 1]^N, from a mean time and Eq. 1.

    Parameters
    ----------
    dimension : int
        The cube's dimension N, which is 3 or more.
    precision : float, optional
        The relative error to reach. The default is 1e-3 for N = 3, and falls as 1/N from there.
    seed, cores, budget, progress
        As for `mfpt`.

    Returns
    -------
    Capacitance

    Examples
    --------
    >>> round(capacitance(3, precision=0.005).capacitance, 1)
    1.3
    """
    system = capacitance_system(grammar.number(dimension, "the cube's dimension"))
    if asked := Goal.read(precision=precision).precision:
        in_time = min(asked * (system.particles - 2), 0.05)
    else:
        in_time = min(_DEFAULT_PRECISION * (system.particles - 2), 2e-3)
    order = Goal(RARE.name, precision=in_time).order(system, math.inf)
    with reporting(progress, share=0.6) as report:
        sampler = Sampler(seed, cores, budget, report)
        time = sampler.measure(order)
    n = int(system.particles)
    value = capacitance_from_time(n, system.gap, time.log_mfpt - 2 * math.log(system.half_width))
    error = value * time.relative_error / (n - 2)
    return Capacitance(n, value, error, time.warning, time.estimator, sampler.seed)
