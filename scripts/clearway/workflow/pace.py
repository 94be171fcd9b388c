"""How long a run should take on this machine. It is shown to people, and changes no plan."""

import timeit
from functools import cache

# CPU seconds on the machine of the methods' cost formulas.
_YARDSTICK_SECONDS = 7e-4
_JOB_SECONDS = {"figure": 1.7, "settings": 0.05}
_OTHER_JOB_SECONDS = 0.7
_PRIOR = 20.0  # seconds of jobs that the prediction counts for, so that one job cannot sway it


@cache
def _slowness() -> float:
    """How many times slower this machine is."""
    return min(timeit.repeat("sum(n * n for n in range(20_000))", number=1)) / _YARDSTICK_SECONDS


class Forecast:
    """The jobs of a run. Those that end correct the prediction for others of their kind."""

    def __init__(self, cores: int | None) -> None:
        self.cores = cores  # None on a cluster
        self._waiting: dict[
            int | None, tuple[bool, float]
        ] = {}  # whether it simulates, and seconds
        self._began: dict[int | None, float] = {}
        self._total = self._done = 0.0
        self._taken = {kind: [_PRIOR, _PRIOR] for kind in (True, False)}  # really, and as predicted

    @property
    def share(self) -> float:
        """Of the predicted work, that is done."""
        return min(self._done / self._total, 1) if self._waiting else float(self._total > 0)

    def add(self, job: int, rule: str, simulation: float) -> None:
        """A job whose simulation the cost formulas put at so many seconds."""
        seconds = simulation + _JOB_SECONDS.get(rule, _OTHER_JOB_SECONDS)
        self._waiting[job] = simulation > 0, _slowness() * seconds
        self._total += self._waiting[job][1]

    def begin(self, job: int | None, now: float) -> None:
        """Note when a job starts."""
        self._began[job] = now

    def end(self, job: int | None, now: float) -> None:
        """And when it ends."""
        if job in self._waiting:
            kind, seconds = self._waiting.pop(job)
            self._done += seconds
            self._taken[kind][0] += now - self._began.get(job, now - seconds)
            self._taken[kind][1] += seconds

    def left(self, now: float) -> float:
        """The seconds that remain."""
        pace = {kind: really / predicted for kind, (really, predicted) in self._taken.items()}
        each = [
            max(pace[kind] * seconds - (now - self._began.get(job, now)), seconds / 10)
            for job, (kind, seconds) in self._waiting.items()
        ]
        return max([sum(each) / (self.cores or 1), *each])
