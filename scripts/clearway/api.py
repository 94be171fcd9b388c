"""The Python API: a question is read and measured, and its result can show itself."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from clearway.answers.display import Answer, Readable
from clearway.answers.mean_time import mean_time_answer
from clearway.answers.threshold import threshold_answer
from clearway.errors import InputError
from clearway.inputs import grammar
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.inputs.units import Quantity
from clearway.inputs.variation import Variation
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.questions.crossing import Crossing
from clearway.questions.drawing import Progress
from clearway.questions.mfpt import mean_time
from clearway.questions.sampling import DEFAULT_BUDGET, Goal, Sampler
from clearway.questions.sweep import measure_sweep
from clearway.questions.threshold import Question, Solution, solve

if TYPE_CHECKING:
    import pandas as pd


def _plain_times(time: Any) -> NDArray[np.float64]:
    time = grammar.plain(time)
    if not hasattr(time, "unit_items"):  # NumPy would strip the unit
        with suppress(TypeError, ValueError):
            if not np.isnan(times := np.asarray(time, float)).any():
                return times
    raise InputError(
        f"the time must be a number in L0²/D, or several, not {time!r:.60}: divide a time in "
        "seconds by a PhysicalSystem's time_scale"
    )


@dataclass(frozen=True)
class Estimate(Measurement, Readable):
    """The mean time until the region is first clear, or until binding, in L0²/D."""

    physical: PhysicalSystem | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, found: Measurement, physical: PhysicalSystem | None = None) -> "Estimate":
        """A measurement, with the units to show it in."""
        values: dict[str, Any] = {one.name: getattr(found, one.name) for one in fields(Measurement)}
        values["clearing"] = found.clearing and cls.of(found.clearing, physical)
        values["as_points"] = found.as_points and cls.of(found.as_points, physical)
        values["one_site"] = found.one_site and cls.of(found.one_site, physical)
        return cls(**values, physical=physical)

    @property
    def seconds(self) -> float:
        """T in seconds, if the system had units."""
        if not self.physical:
            raise InputError("this system has no units: give mfpt a PhysicalSystem")
        return self.mfpt * self.physical.time_scale

    @overload
    def chance_within(self, time: float) -> tuple[float, float]: ...
    @overload
    def chance_within(self, time: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def chance_within(self, time: Any) -> Any:
        """The chance that the region has been empty by `time` (in L0²/D), and its standard error.

        For several times, it returns an array of chances and an array of errors.
        """
        times = _plain_times(time)
        pairs = [self.law.chance_within(float(one)) if one >= 0 else (0, 0) for one in times.flat]
        chances, errors = (one.reshape(times.shape) for one in np.reshape(pairs, (-1, 2)).T)
        return (chances, errors) if times.ndim else (float(chances), float(errors))

    def answer(self) -> Answer:
        """What `clearway mfpt` would say."""
        return mean_time_answer(
            self, self.physical, self.physical.description if self.physical else None
        )

    def plot(self, path: Path | str | None = None, deadline: Any = None) -> Any:
        """Draw the chance of clearing against time, and return the Matplotlib figure.

        It is saved too if there is a `path`. `deadline` is marked: a time such as "5 s", or a
        number if the system has no units.
        """
        from clearway.plotting.chance import plot_chance  # slow to import

        return plot_chance(self, self.physical, path, deadline)


def mfpt(
    system: System | PhysicalSystem,
    method: str = "auto",
    *,
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Estimate:
    """Measure the mean time until the region is first clear, or until binding, in L0²/D.

    `method` is "direct", "paper", "rare", or "auto" for the one predicted to be cheapest.
    Give a number of `samples`, or a relative standard error to run to as `precision`. With
    neither, it aims for 1% or for what 40 CPU seconds buy. Work predicted to take more than
    `budget` CPU seconds raises InputError, and work that turns out to is cut short, with a warning.
    Short of that, the result does not depend on `cores`.
    Given a `PhysicalSystem`, the estimate also has `seconds`, and is shown in them.
    """
    physical = system if isinstance(system, PhysicalSystem) else None
    system = system.system if isinstance(system, PhysicalSystem) else system
    goal, sampler = Goal.read(method, samples, precision), Sampler(seed, cores, budget, progress)
    return Estimate.of(mean_time(system, goal, sampler), physical)


@dataclass(frozen=True)
class Threshold(Readable):
    """The value of a parameter at which a deadline is just met, and the occupancy N0 there."""

    occupancy: float
    stderr: float  # from sampling, from interpolation, and from the model if there is a size
    warning: str = ""  # why not to trust it, if there is a reason
    solved_for: str = "occupancy"
    # That parameter. With units, a radius or a size is in metres and a density is per µm^dim.
    value: float = field(default=math.nan, compare=False)
    value_stderr: float = field(default=math.nan, compare=False)
    question: Question | None = field(default=None, repr=False, compare=False)

    def dilution(self, occupancy: float) -> tuple[float, float]:
        """The factor by which `occupancy` exceeds the threshold, and its error."""
        return Crossing(self.occupancy, self.stderr, "", False).dilution(occupancy)

    def answer(self) -> Answer:
        """What `clearway threshold` would say."""
        found = Solution(*(getattr(self, name) for name in Solution._fields))
        return threshold_answer(found, self.question)


def threshold(
    dim: int,
    half_width: Quantity,
    time: Quantity,
    *,
    solve_for: str = "occupancy",
    chance: float | str | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | None = None,
    **options: Any,
) -> Threshold:
    """Find where the mean time is `time`, or where the chance of clearing by then is `chance`.

    `solve_for` is "occupancy", "density", "particles", "radius" (at the same density), "barrier",
    "entry-chance", "at-most", "size" or "sites". The other options describe the system as the flags
    do, such as `occupancy=30`.
    Given a radius and a diffusivity with units, `time` has one too. Otherwise it
    is in L0²/D.

    `precision` is the relative error of each mean time that is measured on the way. The
    default is 1%, or what 15 CPU seconds buy. `budget` is shared among those measurements.
    """
    values = options | {"dim": dim, "half_width": half_width}
    question = Question.read(values, time, chance, solve_for)
    found = solve(question, Goal.read(precision=precision), Sampler(seed, cores, budget, progress))
    return Threshold(*found, question)


def sweep(
    system: System | PhysicalSystem | Mapping[str, Any],
    parameter: str,
    values: Iterable[Quantity] | str,
    *,
    time: Quantity | None = None,
    method: str = "auto",
    samples: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    cores: int | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Measure the mean time at each of a parameter's values, and return a row for each.

    `system` may also be a mapping with the keys of a scenario. `parameter` is one of those keys, or
    NAME.KEY for a species. Times are in seconds if the system has units. With a deadline `time`,
    each row also has the chance of clearing by then. The default precision is 1%, or what 15 CPU
    seconds buy at each value.
    """
    import pandas as pd  # slow to import, and the command line does without it

    if isinstance(system, PhysicalSystem):
        if system.description is None:
            raise InputError("a sweep needs the values with their units: use PhysicalSystem.parse")
        description = system.description
    else:
        description = Description.of(system) if isinstance(system, System) else Description(system)
    variation = Variation.parse({parameter: values})
    goal, sampler = Goal.read(method, samples, precision), Sampler(seed, cores, budget, progress)
    return pd.DataFrame(measure_sweep(description, variation, time, goal, sampler))
