"""The `Estimate` that `mfpt` returns."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from clearway.errors import InputError
from clearway.formatting import DIMENSIONLESS, format_duration
from clearway.inputs import grammar, units
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.methods.distributions import Distribution
from clearway.methods.measurement import Measurement
from clearway.methods.method import MAX_SAMPLES
from clearway.model.limits import whole_number
from clearway.questions.display import Answer, Readable, with_origin
from clearway.questions.mean_time.quantiles import Quantiles, check_against_the_mean
from clearway.questions.mean_time.wording import mean_time_answer
from clearway.questions.sampling.sampler import checked_seed


def _in_region_units(
    time: Any, physical: PhysicalSystem | None, bare: list[float], unit: float
) -> Any:
    """Return a time, or nested lists of several, in L0²/D.

    Plain numbers are multiples of `unit`, and also go in `bare`.
    """
    time = grammar.plain(time)
    if not isinstance(time, str) and (isinstance(time, list | tuple) or np.ndim(time)):
        return [_in_region_units(each, physical, bare, unit) for each in time]
    if (number := grammar.bare(time)) is not None and not math.isnan(number):
        bare.append(number)
        return number * unit
    if physical:
        return units.seconds(time, "the time", zero=True) / physical.time_scale
    raise InputError(
        f"the time must be a number in L0²/D, or several, not {time!r:.60}: for a time with a "
        "unit, give mfpt a PhysicalSystem"
    )


def _size_of(unit: str | None, physical: PhysicalSystem | None) -> float:
    """Return a unit of time in L0²/D."""
    if unit in (None, DIMENSIONLESS, "L0²/D"):
        return 1.0
    if not physical:
        raise InputError(f"this system has no units, so `unit` cannot be {unit!r}: leave it out")
    return units.seconds(f"1 {unit}", "`unit`, as") / physical.time_scale


@dataclass(frozen=True)
class Estimate(Measurement, Readable):
    """A measured mean first-passage time to a clear region, or to binding, as `mfpt` returns it.

    Printing it gives what `clearway mfpt` would say.

    Attributes
    ----------
    mfpt, stderr : float
        The mean time and its standard error, in L0²/D.
    seconds, stderr_seconds : float
        The same in seconds, if the system has units.
    log10_mfpt : float
        The logarithm of the mean time, which never overflows.
    relative_error : float
        The standard error over the mean time. It includes `model_error`.
    model_error : float
        The error of the approximation, for a size, a time to stay clear or a hole anywhere.
    method, estimator, estimator_reason : str
        How it was measured, and why in that way.
    samples : int
        The number of passage times, or of rare-event trials.
    times : numpy.ndarray
        The estimator's raw output in L0²/D, with a row for each sample. These are often not waiting
        times, and their mean is then not the answer. They can be trials that were cut off, weighted
        samples, or the waits of one site or of an equivalent system. `sample` gives real waits.
    seed : int
        The seed with which they were drawn.
    warning : str
        Why not to trust it, or "" if there is no reason.
    """

    physical: PhysicalSystem | None = field(default=None, repr=False, compare=False)
    seed: int = field(default=0, repr=False, compare=False, kw_only=True)
    description: Description | None = field(default=None, repr=False, compare=False, kw_only=True)

    # Programs know these by the names that they were released with.
    law = Measurement.distribution
    sampled_law = Measurement.sampled_distribution
    reading = Measurement.curve_point

    @classmethod
    def of(
        cls, found: Measurement, physical: PhysicalSystem | None = None, seed: int = 0
    ) -> "Estimate":
        """Give a measurement the units to show it in, and the seed that it was drawn with."""
        values = {entry.name: getattr(found, entry.name) for entry in fields(Measurement)}
        for name in ("clearing", "as_points", "one_site"):  # which are measurements too
            values[name] = values[name] and cls.of(values[name], physical, seed)
        return cls(**values, physical=physical, seed=seed)

    @property
    def seconds(self) -> float:
        """The mean time in seconds. It raises InputError if the system has no units."""
        if not self.physical:
            raise InputError("this system has no units: give mfpt a PhysicalSystem")
        return self.mfpt * self.physical.time_scale

    @property
    def stderr_seconds(self) -> float:
        """The standard error of the mean time, in seconds."""
        return self.seconds * self.relative_error

    def row(self) -> dict[str, Any]:
        """Return the answer as one row of a table, in seconds if the system has units.

        Returns
        -------
        dict
            The columns of a sweep, such as `mfpt`, `stderr`, `time_unit` and `seed`.

        Examples
        --------
        >>> import pandas
        >>> cell = PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", density="200/um^2")
        >>> table = pandas.DataFrame([mfpt(cell, precision=0.05, seed=s).row() for s in (1, 2)])
        >>> table.mfpt.round().tolist(), table.time_unit[0]
        ([1.0, 1.0], 's')
        """
        values = self.as_dict(self.physical.time_scale if self.physical else 1.0)
        unit = "s" if self.physical else DIMENSIONLESS
        return values | {"time_unit": unit, "estimator": self.estimator, "seed": self.seed}

    @overload
    def chance_within(self, time: float | str, unit: str | None = None) -> tuple[float, float]: ...  # type: ignore[overload-overlap]
    @overload
    def chance_within(
        self, time: ArrayLike, unit: str | None = None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def chance_within(self, time: Any, unit: str | None = None) -> Any:
        """Return the probability that the wait has ended by a time, and its standard error.

        This is the cumulative distribution function of the first-passage time.

        Parameters
        ----------
        time : str, quantity, float or array_like
            One time or several, such as "5 s".
        unit : str, optional
            The unit of plain numbers, such as "s". Without it they are in L0²/D, and get a warning
            if the system has units.

        Returns
        -------
        chance, stderr : float or numpy.ndarray
            Each has the shape of `time`.

        Examples
        --------
        >>> estimate = mfpt(System(1, 2, 2), samples=4000)
        >>> chance, stderr = estimate.chance_within(0)
        >>> abs(chance - 0.25) < 4 * stderr
        True
        """
        return self._at(time, unit, self._distribution.chance_within, 0.0)

    def survival(self, times: Any, unit: str | None = None) -> Any:
        """Return the probability that the wait is longer than a time, and its standard error.

        This is the survival function, which is 1 less `chance_within`. It is the likelihood of a
        wait that had not ended when a recording did.

        Parameters
        ----------
        times : str, quantity, float or array_like
            One time or several, as for `chance_within`.
        unit : str, optional
            The unit of plain numbers. Give "s" for the waits that `sample` draws.

        Returns
        -------
        probability, stderr : float or numpy.ndarray
            Each has the shape of `times`.

        Examples
        --------
        >>> estimate = mfpt(System(1, 2, 2, frame_interval=0.5), samples=4000)
        >>> probabilities, errors = estimate.survival([0.1, 0.4, 0.5])
        >>> bool(probabilities[0] == probabilities[1] > probabilities[2])
        True
        """
        own = self._distribution
        return self._at(times, unit, lambda t: (own.survival(t), own.chance_within(t)[1]), 1.0)

    def sample(self, count: int, seed: int = 0) -> NDArray[np.float64]:
        """Draw waiting times from the measured distribution, whichever estimator measured it.

        They all come from that one distribution, so drawing more does not lower its error.

        Parameters
        ----------
        count : int
            The number to draw.
        seed : int
            The same seed gives the same times.

        Returns
        -------
        numpy.ndarray
            The times, in seconds if the system has units and else in L0²/D.

        Examples
        --------
        >>> estimate = mfpt(System.from_occupancy(dim=2, occupancy=30))
        >>> round(float(estimate.sample(100_000).mean()) / estimate.mfpt, 1)
        1.0
        """
        count = whole_number("`count`", grammar.number(count, "`count`"), 0, MAX_SAMPLES)
        seed = checked_seed(seed)
        _ = self._distribution  # which may be refused
        hazards = np.random.default_rng(seed).exponential(size=count)
        scale = self.physical.time_scale if self.physical else 1
        return self._quantiles.times_at(hazards) * scale

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles.of(self)

    @cached_property
    def _distribution(self) -> Distribution:
        """The distribution of the wait, unless the estimator could not give one with this mean."""
        check_against_the_mean(self)
        return self.distribution

    def _at(
        self, time: Any, unit: str | None, at: Callable[[float], tuple[float, float]], before: float
    ) -> Any:
        """Evaluate a probability and its error at a user's times. It is `before` until time 0."""
        bare: list[float] = []
        size = _size_of(unit, self.physical)
        times = np.asarray(_in_region_units(time, self.physical, bare, size), float)
        doubtful = [number for number in bare if 0 < number < math.inf]
        if self.physical and doubtful and unit is None:
            number = doubtful[0]
            warnings.warn(
                f"a plain number is a time in L0²/D, so {number:g} is "
                f"{format_duration(number * self.physical.time_scale)} here: for seconds, give "
                f'unit="s", or write "{number:g} s"',
                stacklevel=3,
            )
        probabilities = np.full(times.shape, before)
        errors = np.zeros(times.shape)
        for index, moment in np.ndenumerate(times):
            if moment >= 0:
                probabilities[index], errors[index] = at(float(moment))
        return (probabilities, errors) if times.ndim else (float(probabilities), float(errors))

    def answer(self, within: float | None = None) -> Answer:
        """Return what `clearway mfpt` would say, as a mapping and as labelled lines.

        With a time `within`, in seconds if the system has units, it also gives the probability of
        clearing by then.
        """
        description = self.physical.description if self.physical else self.description
        return with_origin(mean_time_answer(self, self.physical, description, within), self.seed)

    def plot(self, path: Path | str | None = None, deadline: Any = None, *, ax: Any = None) -> Any:
        """Draw the cumulative distribution of the first-passage time.

        Parameters
        ----------
        path : str or Path, optional
            A PNG, PDF or SVG file in which to save the figure.
        deadline : str or float, optional
            A time to mark, such as "5 s", or a number in L0²/D if the system has no units.
        ax : matplotlib.axes.Axes, optional
            Your own axes to draw on. Times are then in seconds, if the system has units.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> figure = mfpt(System(1, 4, 2), samples=1000).plot(deadline=1)
        """
        from clearway.plotting.pictures import drawn  # these are slow to import
        from clearway.questions.mean_time.plot import plot_distribution

        _ = self._distribution  # which may be refused
        return drawn(
            lambda: plot_distribution(self, self.physical, deadline, ax).figure, path, self.seed, ax
        )
