"""A mean time with its error, as numbers. questions/ puts it in words."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from clearway.arrays import Array
from clearway.formatting import exp_or_none, join_warnings
from clearway.methods.distributions import UNSEEN, Approximate, Distribution, Sampled
from clearway.methods.exponential import exponential_p_value
from clearway.model.species import LATER_KEYS
from clearway.model.specification import DURATIONS, SITE_OPTIONS
from clearway.model.system import System
from clearway.theory.early import probability_of_no_wait

# Programs may know a table's columns by their positions. So each group of columns that was added
# after the first release follows all that came before it, and a table's own.
GENERAL_MODEL_COLUMNS = ("tail_correction", "tail_error", "mean_inside", *SITE_OPTIONS)
EXTENSION_COLUMNS = (
    "held_share", "held_by", "unheld_time", "held_time", "size", "coverage", "model_error",
    "sites", "anywhere", "clear_at_start", *LATER_KEYS, *DURATIONS,
)  # fmt: skip
_LEAST_WAITS = 30  # nonzero samples below which the error bar is itself unreliable


class CurvePoint(NamedTuple):
    """A point on a curve of the mean time against a parameter, which is usually the occupancy."""

    at: float
    log_mfpt: float
    relative_error: float
    warning: str = ""
    model_error: float = 0.0  # of ln T. It is not in the other, since neighbours share it.


class HoldUp(NamedTuple):
    """Some starts hold slow particles, and take far longer than the rest."""

    share: float  # of the starts; it is exact
    species: tuple[int, ...]  # the slow ones, as indices
    unheld_time: float  # the mean of the other waits
    held_time: float


@dataclass(frozen=True)
class Measurement:
    """The mean time until the region is first clear, or until binding, in L0²/D."""

    system: System
    method: str
    log_mfpt: float  # ln T, which is finite when T overflows
    relative_error: float  # the standard error of T, over T
    times: Array = field(repr=False, compare=False)  # a row for each sample
    horizon: float | None = None  # where `rare` cut its trials off
    warning: str = ""  # why not to trust it, if there is a reason
    tail_correction: float = 0.0  # the fraction by which `rare` lengthened T for the slow tail
    tail_error: float = 0.0  # that correction's part of `relative_error`, in quadrature
    # If a clearing can be missed: the wait until the first one, which `mfpt` measures too.
    clearing: "Self | None" = field(default=None, repr=False)
    # The part of `relative_error` from taking fast species for a clock.
    clock_error: float = field(default=0.0, repr=False, kw_only=True)
    # With a size: the approximation's part of `relative_error`, and the time of points.
    model_error: float = field(default=0.0, repr=False, kw_only=True)
    as_points: "Self | None" = field(default=None, repr=False, kw_only=True)
    hold_up: HoldUp | None = field(default=None, repr=False, kw_only=True)
    # With many sites: their number, the probability that the wait is 0, and one site's measurement.
    sites: float = field(default=1, repr=False, kw_only=True)
    clear_at_start: float | None = field(default=None, repr=False, kw_only=True)
    one_site: "Self | None" = field(default=None, repr=False, kw_only=True)
    is_upper_bound: bool = field(default=False, repr=False, kw_only=True)
    # How it was measured, and why in that way. Its estimator's class has both.
    estimator: str = field(default="", repr=False, compare=False, kw_only=True)
    estimator_reason: str = field(default="", repr=False, compare=False, kw_only=True)
    # The distribution of the wait. By default it is that of `times`.
    measured_law: Distribution | None = field(default=None, repr=False, compare=False, kw_only=True)

    @property
    def samples(self) -> int:
        """The number of passage times, or of rare-event trials."""
        return len(self.times)

    @property
    def mfpt(self) -> float:
        """The mean time T in L0²/D. Past 1e308 this raises OverflowError: use `log10_mfpt`."""
        value = exp_or_none(self.log_mfpt)
        if value is None:
            raise OverflowError(f"T = 10^{self.log10_mfpt:.2f} is too large: use log10_mfpt")
        return value

    @property
    def stderr(self) -> float:
        """The standard error of the mean time, in L0²/D."""
        return self.mfpt * self.relative_error

    @property
    def sampling_error(self) -> float:
        """The part of `relative_error` that is not `model_error`. A precision is about this."""
        if not self.model_error:
            return self.relative_error
        return math.sqrt(max(self.relative_error**2 - self.model_error**2, 0))

    @property
    def fixed_error(self) -> float:
        """The part of `relative_error` that more samples would not lower."""
        return math.hypot(self.tail_error, self.clock_error)

    @property
    def log10_mfpt(self) -> float:
        """The base-10 logarithm of the mean time in L0²/D, which never overflows."""
        return self.log_mfpt / math.log(10)

    @property
    def distribution(self) -> Distribution:
        """The probability that the wait has ended, against time."""
        return self.measured_law or Sampled(self.times)

    @property
    def sampled_distribution(self) -> Distribution:
        """The distribution of the wait, with the error of sampling and not that of the model."""
        own = self.distribution
        return own.original if isinstance(own, Approximate) else own

    @property
    def counted(self) -> str:
        """What the rows of `times` are called, such as "samples" or "trials"."""
        return self.distribution.counted

    @property
    def curve_point(self) -> CurvePoint:
        """The mean time and its errors, as a point on a curve against the occupancy."""
        at = self.system.occupancy
        return CurvePoint(at, self.log_mfpt, self.sampling_error, self.warning, self.model_error)

    def with_warning(self, warning: str) -> Self:
        """Return a copy of the measurement with one more reason for care."""
        return replace(self, warning=join_warnings([self.warning, warning]))

    def as_dict(self, time_scale: float = 1.0) -> dict[str, Any]:
        """Return plain values by column name, with times multiplied by `time_scale`.

        A time that is too large for a float is None, and one that is too small is 0. The logarithm
        keeps the digits of both.
        """
        log_time = self.log_mfpt + math.log(time_scale)
        time = exp_or_none(log_time)
        held = self.hold_up
        values = {
            **self.system.columns(time_scale),
            "occupancy": self.system.occupancy,
            "method": self.method,
            "samples": self.samples,
            "mfpt": time,
            "stderr": None if time is None else time * self.relative_error,
            "log10_mfpt": log_time / math.log(10) if log_time != -math.inf else None,
            "relative_error": self.relative_error,
            "horizon": self.horizon and self.horizon * time_scale,
            "warning": self.warning,
            "tail_correction": self.tail_correction,
            "tail_error": self.tail_error,
            "mean_inside": self.system.mean_inside,
            "held_share": held and held.share,
            "held_by": held and " ".join(str(index + 1) for index in held.species),
            "unheld_time": held and held.unheld_time * time_scale,
            "held_time": held and held.held_time * time_scale,
            "coverage": self.system.coverage,
            "model_error": self.model_error,
        }
        if self.system.has_many_sites:
            values |= self.site_columns()
        return values

    def site_columns(self) -> dict[str, float]:
        """Return the number of sites, the area for a hole, and the probability of no wait."""
        at_start = self.clear_at_start
        return {
            "sites": self.sites,
            "anywhere": self.system.anywhere,
            "clear_at_start": probability_of_no_wait(self.system) if at_start is None else at_start,
        }

    def as_row(self, time_scale: float = 1.0, *, tests_law: bool = True) -> dict[str, Any]:
        """Return the values of `as_dict`, and the other columns of a table of points.

        Testing whether the wait is exponential can take longer than a rough measurement does.
        """
        system = self.system
        is_sampled = isinstance(self.distribution, Sampled)
        has_times = tests_law and is_sampled and self.log_mfpt > -math.inf
        return self.as_dict(time_scale) | {
            "gap": system.gap,
            "log_empty_probability": system.log_empty_probability,
            "boundary_density": system.boundary_density,
            "exponential_p_value": exponential_p_value(self.times[:, 0]) if has_times else None,
        }


def sample_mean(system: System, method: str, times: Array) -> Measurement:
    """Return the plain mean of some passage times, with its standard error."""
    mean = float(times.mean())
    waits = np.count_nonzero(times)
    warning = ""
    if waits < _LEAST_WAITS:
        warning = f"only {waits} samples began occupied, too few to trust the error: use more"
    if waits == 0:
        return Measurement(system, method, -math.inf, 1.0, times, warning=warning)
    error = float((times / mean).std(ddof=1)) / math.sqrt(len(times))
    if system.ending.period:  # All may end at one frame, with a later one unseen.
        error = math.hypot(error, UNSEEN / len(times))
    return Measurement(system, method, math.log(mean), error, times, warning=warning)
