"""What every method provides. The costs that it predicts are in the seconds of tuning/costs.py."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from clearway.errors import InputError
from clearway.methods.distributions import UNSEEN
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import Outlook

Times = NDArray[np.float64]  # in L0²/D, with a row for each sample
StreamKey = NDArray[np.uint64]
Header = dict[str, Any]
Measure = Callable[[System, float], Measurement]  # any system, to a precision

DEFAULT_PRECISION = 0.01
MAX_SAMPLES = 20_000_000
MAX_SEED = 2**63 - 1
_LEAST_WAITS = 30  # nonzero samples below which the error bar is itself unreliable


class TooFewError(InputError):
    """The samples give no estimate at all, though more of them might."""


class HaltedError(Exception):
    """A kernel was told to stop before it had drawn all of its samples."""


@dataclass(frozen=True, eq=False)
class SampleRange:
    """Samples `start` to `stop` - 1 of a stream. Setting `halt` to 1 stops the kernel."""

    key: StreamKey
    start: int
    stop: int
    halt: Times = field(default_factory=lambda: np.zeros((1, 1)))

    def __len__(self) -> int:
        return self.stop - self.start

    def check(self) -> None:
        """Raise HaltedError if what a kernel returned may be unfinished."""
        if self.halt[0, 0]:
            raise HaltedError


@dataclass(frozen=True, repr=False)
class Method(ABC):
    """A way to measure the mean time. The defaults suit one that draws whole passage times.

    The fields that it is compared by are its `tuning`, and part of a point's identity. Any others
    are what it worked out before it drew, and go in a shard's header. It is given each system in an
    `Outlook`, with what has been predicted about it.
    """

    name: ClassVar[str]
    features: ClassVar[frozenset[str]]  # the model's parameters that it takes into account
    # Raise this with any change to the samples that a seed gives. It is part of a shard's name.
    engine: ClassVar[int]
    older_engines: ClassVar[tuple[int, ...]] = ()  # whose stored samples have the same distribution
    columns: ClassVar[tuple[str, ...]] = ("time",)
    least_samples: ClassVar[int] = 2
    draws_passage_times: ClassVar[bool] = True  # and not trials, from which the mean is inferred
    stands_in_for: ClassVar[str] = ""  # the method that users ask for, if they do not ask for this

    def __repr__(self) -> str:
        return self.name

    def __lt__(self, other: "Method") -> bool:
        return (self.name, *self.tuning.values()) < (other.name, *other.tuning.values())

    @property
    def label(self) -> str:
        """The method's name in answers and tables."""
        return self.stands_in_for or self.name

    @property
    def tuning(self) -> dict[str, float]:
        """The values that `tuned` sets, by name. Each is 0 until then, and larger is finer."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.compare}

    def check(self, system: System) -> None:
        """Raise InputError if the method cannot measure a system at all."""
        if unknown := sorted(system.features - self.features):
            names = " or ".join(unknown).replace("_", "-")
            raise InputError(
                f"the {self.label} method has no {names}: use the method auto, or leave that out"
            )

    def tuned(self, outlook: Outlook, precision: float, log_time: float | None = None) -> Self:
        """Return this method, set up to reach a precision. `log_time` is ln T, if that is known."""
        return self

    def prepared(self, outlook: Outlook, measure: Measure) -> Self:
        """Return this method, after measuring any other systems that it needs in order to draw."""
        return self

    def settings(self, outlook: Outlook) -> Header:
        """Return what else it takes to interpret the method's samples, for a shard's header."""
        return {}

    def restored(self, outlook: Outlook, header: Header) -> Self:
        """Return this method as it was when it wrote a shard's header."""
        return self

    @abstractmethod
    def draw(self, outlook: Outlook, draws: SampleRange) -> Times:
        """Draw some samples, in L0²/D. Import the kernel in here, since that compiles it."""

    @abstractmethod
    def seconds_per_sample(self, outlook: Outlook) -> float:
        """Predict the mean CPU time of one sample, in seconds, for choosing what to draw.

        That choice must stay as it was released, or a stored run would need other shards.
        """

    def running_seconds(self, outlook: Outlook) -> float:
        """Predict the same for today's kernels. It sizes shards and jobs, and changes no result."""
        return self.seconds_per_sample(outlook)

    @abstractmethod
    def particles_held(self, outlook: Outlook) -> float:
        """Predict the most particles that are in memory at once."""

    def side_by_side(self, outlook: Outlook) -> int:
        """Count the samples that the kernel runs at once. Drawing fewer saves no time."""
        return 1

    def seconds_to_prepare(self, outlook: Outlook) -> float:
        """Predict the CPU time of `prepared`, in seconds."""
        return 0.0

    def relative_variance(self, outlook: Outlook) -> float:
        """Predict the squared relative error of the mean, times the number of samples."""
        return 1 + 2 / math.expm1(min(-outlook.system.log_empty_probability, LOG_LONGEST))

    def model_error(self, outlook: Outlook) -> float:
        """Predict the relative error that no number of samples removes."""
        return 0.0

    def samples_for(self, outlook: Outlook, precision: float) -> float:
        """Predict how many samples a relative error of `precision` takes."""
        room = max(precision**2 - self.model_error(outlook) ** 2, precision**2 / 2)
        return self.relative_variance(outlook) / room

    def seconds_for(self, outlook: Outlook, precision: float) -> float:
        """Predict the CPU seconds that a relative error of `precision` takes."""
        drawing = self.seconds_per_sample(outlook) * self.samples_for(outlook, precision)
        return self.seconds_to_prepare(outlook) + drawing

    def summarise(self, outlook: Outlook, times: Times) -> Measurement:
        """Turn what `draw` returned into a mean time with its error."""
        mean = float(times.mean())
        waits = np.count_nonzero(times)
        warning = ""
        if waits < _LEAST_WAITS:
            warning = f"only {waits} samples began occupied, too few to trust the error: use more"
        if waits == 0:
            return Measurement(outlook.system, self.label, -math.inf, 1.0, times, warning=warning)
        error = float((times / mean).std(ddof=1)) / math.sqrt(len(times))
        if outlook.system.ending.period:  # All may end at one frame, with a later one unseen.
            error = math.hypot(error, UNSEEN / len(times))
        return Measurement(
            outlook.system, self.label, math.log(mean), error, times, warning=warning
        )
