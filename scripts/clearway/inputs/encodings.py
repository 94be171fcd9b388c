"""Text files as editors and spreadsheets save them, in any of the usual encodings."""

import math
import re
from pathlib import Path

from charset_normalizer import from_bytes

from clearway.errors import InputError

_GUESS = "cp1252"  # the code page of Western Windows
_NARROW = ["utf_8", _GUESS]
_WIDE = ["utf_32", "utf_16", "utf_16_le", "utf_16_be"]  # in which plain letters have a zero byte


def first_bytes(path: Path, count: int, source: str) -> bytes:
    """Read at most so many bytes of a user's file. An error calls the file `source`."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{source}: cannot be read ({error.strerror}): check the path") from None


def decoded(raw: bytes, source: str) -> tuple[str, str]:
    """Return a file's text with plain line ends, and a warning if its encoding was guessed."""
    encodings = _WIDE if b"\0" in raw else _NARROW
    readings = from_bytes(raw, cp_isolation=encodings, threshold=math.inf)
    # The library's ranking is for prose. It would take a short UTF-8 sheet for Windows-1252.
    found = min(readings, key=lambda reading: reading.encoding == _GUESS, default=None)
    if found is None:
        raise InputError(f"{source}: is not text in a known encoding: save it as UTF-8")
    text = re.sub(r"\r\n?", "\n", str(found))
    if found.encoding != _GUESS:
        return text, ""
    words = re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", text)[:3]
    return text, (
        f"{source} is not UTF-8, so its encoding is guessed to be Windows-1252 ({_GUESS}), "
        f"which gives {' '.join(words)[:60]!r}: if that is wrong, save it as UTF-8"
    )
