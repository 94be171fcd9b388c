"""Keeping a short process short."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """Call this before importing Numba, which makes many objects that last.

    Searching them for garbage, while they are made and again at exit, doubles the start-up time.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
