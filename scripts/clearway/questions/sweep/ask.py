"""`sweep`, which reads its arguments and measures the mean time at each value."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from clearway.errors import InputError
from clearway.inputs.physical import PhysicalSystem, description_of
from clearway.inputs.units import Quantity
from clearway.inputs.variation import Sweep
from clearway.model.system import System
from clearway.progress import Progress, reporting
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import DEFAULT_BUDGET, Sampler
from clearway.questions.sweep.measure import measure_sweep
from clearway.questions.sweep.result import SweepAnswers, answer_text


def sweep(
    system: System | PhysicalSystem | Mapping[str, Any],
    parameter: str | list[str] | Mapping[str, Iterable[Any] | str],
    values: Iterable[Any] | str | None = None,
    *,
    unit: str | None = None,
    time: Quantity | None = None,
    method: str = "auto",
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | bool | None = None,
    as_frame: bool = True,
) -> Any:
    """Measure the mean time at each of a parameter's values, or of two parameters' for a map.

    Parameters
    ----------
    system : System, PhysicalSystem or mapping
        The system. A mapping has the keys of a scenario.
    parameter : str, mapping or list
        One of those keys, or NAME.KEY for a species' own. For a map, it is two of them with their
        values, as in `{"radius": "60:120:13nm", "density": "200:1200:11/um^2"}`. A list holds
        one or two texts as `--vary` takes them, such as "barrier=0,0.5,1".
    values : iterable or str
        Its values, which can be an array with a unit, or text such as "50:200:4nm".
    unit : str, optional
        The unit of values that are plain numbers. For a map, give a pair: `(array, "nm")`.
    time : float or str, optional
        A deadline. Each row then also has the probability of clearing by it.
    method, samples, precision, seed, cores, budget, progress
        As for `mfpt`. The default precision is 1%, or what 15 CPU seconds buy at each value.
        For a map it is 10%.
    as_frame : bool
        With False it returns a `SweepAnswers`, which prints and plots as the command does.

    Returns
    -------
    pandas.DataFrame or SweepAnswers
        A row for each value. Times are in seconds if the system has units, and else in L0²/D.
        The last column, `answer`, has the mean time in words.

    Examples
    --------
    >>> table = sweep(System.from_occupancy(1, 4), "barrier", [0, 1], precision=0.1)
    >>> table.value.tolist()
    [0.0, 1.0]
    """
    if isinstance(parameter, Mapping | list) == (values is not None):
        raise InputError(
            "give a parameter and its values, or else a mapping of one or two to theirs"
        )
    if unit is not None and (values is None or isinstance(values, str)):
        raise InputError('`unit` goes with an array of values: for a map, give (array, "nm") pairs')
    if unit is not None:
        values = (list(values) if isinstance(values, Iterator) else values), unit
    goal = Goal.read(method, samples, precision)
    varied = Sweep.parse(parameter if values is None else {str(parameter): values})
    with reporting(progress) as report:
        sampler = Sampler(seed, cores, budget, report)
        descriptions = varied.descriptions(description_of(system))
        rows = measure_sweep(varied, descriptions, time, goal, sampler)
    if not as_frame:
        return SweepAnswers(rows, sampler.seed, descriptions)

    import pandas as pd  # slow to import, and the command line does without it

    # pandas hides the middle columns of a wide table, so the answer is in the last one too.
    return pd.DataFrame([row | {"answer": answer_text(row)} for row in rows])
