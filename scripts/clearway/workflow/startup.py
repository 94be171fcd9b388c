"""Setting up one of clearway's own processes. None of this touches a program that imports it."""

import atexit
import codecs
import gc
import io
import locale
import os
import sys
import unicodedata

from clearway.files import as_utf8, is_writable
from clearway.location import user_cache

_SPELLINGS = {"≤": "<=", "≥": ">=", "±": "+/-", "→": "->", "∞": "infinity", "×": "x", "µ": "u"}
_SPELLINGS |= {"α": "alpha", "β": "beta", "κ": "kappa", "ε": "epsilon", "²": "^2", "³": "^3"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = as_utf8(error.object[error.start : error.end]).decode(errors="replace")
    text = unicodedata.normalize("NFKC", "".join(_SPELLINGS.get(c, c) for c in letters))
    return text.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error("clearway", _spell)


def spelled_for_the_locale(text: str) -> str:
    """Write β as beta if the locale's encoding has no β."""
    encoding = locale.getpreferredencoding(False)
    return text.encode(encoding, "clearway").decode(encoding)


def cache_here_if_home_is_read_only() -> None:
    """Snakemake cannot start without a cache, and Matplotlib would complain in every job."""
    if not is_writable(user_cache()):
        local = os.path.abspath(".snakemake/cache")
        os.environ["XDG_CACHE_HOME"] = local
        os.environ.setdefault("MPLCONFIGDIR", os.path.join(local, "matplotlib"))


def start() -> None:
    """Call this before importing Numba or Matplotlib."""
    # Numba makes many objects that last. Searching them for garbage, while they are made and
    # again at exit, doubles the start-up time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # These are set for other programs: the kernels must be compiled, and figures go to files.
    for name in ("NUMBA_DISABLE_JIT", "MPLBACKEND"):
        os.environ.pop(name, None)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="clearway")
