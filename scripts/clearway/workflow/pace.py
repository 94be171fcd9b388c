"""How long a run should take on this machine. It is shown to people, and changes no plan."""

import timeit
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

# CPU seconds on the machine of the methods' cost formulas.
_YARDSTICK_SECONDS = 7e-4
_JOB_SECONDS = {"figure": 1.7, "film": 3.0}
_OTHER_JOB_SECONDS = 0.7
_PRIOR = 20.0  # seconds of jobs that the prediction counts for, so that one job cannot sway it


@cache
def _slowness() -> float:
    """Time how many times slower this machine is than that of the cost formulas."""
    return min(timeit.repeat("sum(n * n for n in range(20_000))", number=1)) / _YARDSTICK_SECONDS


class _Unfinished(NamedTuple):
    """A job that has not ended."""

    simulates: bool
    seconds: float  # as predicted


@dataclass
class _Record:
    """The seconds that the ended jobs of one kind took, and those that were predicted for them."""

    taken: float = _PRIOR
    predicted: float = _PRIOR


class Forecast:
    """The jobs of a run. Those that end correct the prediction for others of their kind."""

    def __init__(self, cores: int | None) -> None:
        self.cores = cores  # None on a cluster
        self._waiting: dict[int | None, _Unfinished] = {}
        self._began: dict[int | None, float] = {}
        self._total = self._done = 0.0
        self._records = {True: _Record(), False: _Record()}  # by whether the jobs simulate

    @property
    def fraction(self) -> float:
        """The fraction of the predicted work that is done."""
        if not self._total:
            return 0.0
        return min(self._done / self._total, 1) if self._waiting else 1.0

    def add(self, job: int, rule: str, simulation: float) -> None:
        """Add a job whose simulation the cost formulas put at so many seconds."""
        seconds = _slowness() * (simulation + _JOB_SECONDS.get(rule, _OTHER_JOB_SECONDS))
        self._waiting[job] = _Unfinished(simulation > 0, seconds)
        self._total += seconds

    def begin(self, job: int | None, now: float) -> None:
        """Note that a job has started."""
        self._began[job] = now

    def end(self, job: int | None, now: float) -> None:
        """Note that a job has ended, and how long it really took."""
        if job in self._waiting:
            simulates, seconds = self._waiting.pop(job)
            self._done += seconds
            self._records[simulates].taken += now - self._began.get(job, now - seconds)
            self._records[simulates].predicted += seconds

    def left(self, now: float) -> float:
        """Predict the seconds that remain of the run."""
        remaining = []
        for job, (simulates, seconds) in self._waiting.items():
            record = self._records[simulates]
            elapsed = now - self._began.get(job, now)
            remaining.append(max(record.taken / record.predicted * seconds - elapsed, seconds / 10))
        return max([sum(remaining) / (self.cores or 1), *remaining])
