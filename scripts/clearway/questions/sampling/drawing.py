"""Drawing a point's samples on several cores, until they are done or the CPU time is spent."""

import math
import time
from collections import deque
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from clearway.methods.method import Times
from clearway.methods.point import Point

_POLL = 0.1  # seconds between looks at the clock
# The CPU seconds of a chunk. Short ones balance the cores, and long ones waste less in starting.
_FIRST = 0.01
_SHORTEST = 0.05
_LONGEST = 1.0
_FASTEST_GROWTH = 8  # of a chunk over the one before, whose timing may have been lucky
_FULL_LANES = 32  # times the lanes: the fewest samples that keep them busy


class Meter:
    """A count of CPU time. Other threads of the program count only as far as these cores could."""

    def __init__(self, cores: int) -> None:
        self.cores, self._seconds = cores, 0.0
        self.skip()

    def skip(self) -> None:
        """Leave out the time since the last reading."""
        self._marks = time.process_time(), time.monotonic()

    def read(self) -> float:
        """Return the CPU seconds so far."""
        cpu, wall = self._marks
        self.skip()
        self._seconds += min(self._marks[0] - cpu, (self._marks[1] - wall) * self.cores)
        return self._seconds


def chunks(
    point: Point, seed: int, wanted: range, meter: Meter, limit: float
) -> Generator[Times, None, None]:
    """Yield some of a point's samples in order. They end early if the meter passes `limit`.

    How they are cut into chunks changes none of them, so that follows the speed that is seen.
    """
    meter.read()
    point.draw(seed, 0, 0)  # compiles once, in the thread that hears Ctrl-C
    meter.skip()
    halt = np.zeros((1, 1))
    cores = meter.cores
    lanes = point.lanes
    least = min(_FULL_LANES * lanes, -(-len(wanted) // cores)) if lanes > 1 else 1
    longest = min(_LONGEST, max((limit - meter.read()) / (20 * cores), _SHORTEST))

    def timed(start: int, stop: int) -> tuple[Times, float]:
        began = time.thread_time()
        return point.draw(seed, start, stop, halt), time.thread_time() - began

    pending: deque[Future[tuple[Times, float]]] = deque()
    start = wanted.start
    size = _FIRST / point.seconds_per_sample
    pool = ThreadPoolExecutor(cores)
    try:
        while (pending or start < wanted.stop) and meter.read() < limit:
            while start < wanted.stop and sum(not future.done() for future in pending) <= cores:
                stop = min(start + max(math.ceil(min(size, len(wanted))), least), wanted.stop)
                pending.append(pool.submit(timed, start, stop))
                start = stop
            wait([future for future in pending if not future.done()], _POLL, FIRST_COMPLETED)
            while pending and pending[0].done():
                chunk, seconds = pending.popleft().result()
                each = max(seconds, 1e-6) / len(chunk)
                aim = min(max(each * (wanted.stop - start) / (2 * cores), _SHORTEST), longest)
                size = min(aim / each, _FASTEST_GROWTH * len(chunk))
                yield chunk
    finally:  # after Ctrl-C too
        halt[0, 0] = 1
        pool.shutdown(cancel_futures=True)
