"""The progress bar of a question or a run. Plain text suits a terminal and a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from clearway.errors import InputError

Progress = Callable[[int, int], None]  # called with the work done and the work planned

_WIDTH = 30  # characters
_SHORTEST_PAUSE = 0.1  # seconds between two drawings


class Bar:
    """A bar that never runs backwards.

    How many rounds of sampling a question takes is known only at its end. So each round fills a
    `share` of what is left, and the end fills the rest.
    """

    def __init__(self, share: float, label: str = "Sampling") -> None:
        self._share, self._label = share, label
        self._filled = 0.0
        self._began = time.monotonic()
        self._drawn = -_SHORTEST_PAUSE
        self._round = 0.0, 0  # what was filled, and the work that was done, when it began
        self._last = 0, 0

    def __call__(self, done: int, planned: int) -> None:
        """Note how much of the present round is done."""
        if done < self._last[0] or planned != self._last[1]:
            self._round = self._filled, done
        self._last = done, planned
        filled, before = self._round
        of_the_round = (done - before) / max(planned - before, 1)
        self._filled = filled + (1 - filled) * self._share * of_the_round
        # It waits for the first work to be done, so that a note on compiling has a line of its own.
        if done and time.monotonic() - self._began >= self._drawn + _SHORTEST_PAUSE:
            self._draw(min(self._filled, 0.99))

    def _draw(self, filled: float, end: str = "") -> None:
        self._drawn = time.monotonic() - self._began
        cells = ("#" * int(_WIDTH * filled)).ljust(_WIDTH, ".")
        line = f"\r{self._label} [{cells}] {int(100 * filled):3}%  {self._drawn:.0f} s"
        print(line, end=end, file=sys.stderr, flush=True)

    def close(self, is_finished: bool) -> None:
        """Erase the bar in a terminal. Elsewhere leave it, filled if the work was finished."""
        if sys.stderr.isatty():
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        elif is_finished:
            self._draw(1.0, "\n")
        elif self._drawn >= 0:
            print(file=sys.stderr)


@contextmanager
def reporting(progress: Progress | bool | None, share: float = 1.0) -> Iterator[Progress | None]:
    """Yield what is to be told of progress: a user's function, or for True a bar with a `share`."""
    if callable(progress) or progress is None or progress is False:
        yield progress or None
        return
    if progress is not True:
        raise InputError(f"`progress` must be True, False or a function, not {progress!r}")
    bar = Bar(share)
    is_finished = False
    try:
        yield bar
        is_finished = True
    finally:
        bar.close(is_finished)
