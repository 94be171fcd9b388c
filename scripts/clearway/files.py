"""Writing a file so that a reader sees all of it or none of it, and why one cannot be used."""

import hashlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

_LFS_POINTER = b"version https://git-lfs"  # how a pointer file begins


def is_stream(path: Path) -> bool:
    """Whether a path is a pipe, a device, or a name such as /dev/stdout for a file that is open."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        return True
    while path.is_symlink() and path.exists():
        if path.parent.resolve().match("/proc/*/fd"):
            return True
        path = path.parent / path.readlink()
    return False


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which replaces `path` if the block ends without error.

    A pipe or a device is never replaced: the scratch file's contents are written to it.
    """
    if is_stream(path):
        with tempfile.NamedTemporaryFile() as finished:
            yield Path(finished.name)
            with path.open("ab") as stream:
                shutil.copyfileobj(finished, stream)
        return
    if path.is_symlink():  # the link stays, and what it names is replaced
        path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    # Process ids repeat across the nodes that share a file system.
    scratch = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        scratch.unlink(missing_ok=True)


def as_utf8(text: str) -> bytes:
    """Encode text as UTF-8, and restore any bytes that an ASCII locale made Python escape."""
    return text.encode("utf-8", "surrogateescape")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as scratch:
        scratch.write_bytes(as_utf8(text))


def is_writable(folder: Path) -> bool:
    """Whether a file can be made in a folder, which is made if it is not there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def file_digest(path: Path) -> str:
    """Return the SHA-256 of a file's contents."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def short_digest(contents: bytes) -> str:
    """Return the first 16 digits of the SHA-256 of some bytes."""
    return hashlib.sha256(contents).hexdigest()[:16]


class Obstacle(NamedTuple):
    """What keeps a file from being read: the file itself or a folder above it, and why."""

    path: Path
    cause: str  # the rest of a sentence about that path, with the fix


def why_unreadable(path: Path) -> Obstacle | None:
    """Say why a file's contents cannot be had, unless they can, or the file is simply not there."""
    try:
        with path.open("rb") as file:
            if file.read(len(_LFS_POINTER)) != _LFS_POINTER:
                return None
        return Obstacle(path, "is a Git LFS pointer, and not the file itself: run `git lfs pull`")
    except OSError as error:
        nearest = next((place for place in (path, *path.parents) if os.path.lexists(place)), path)
        if isinstance(error, PermissionError):
            return Obstacle(nearest, "cannot be read (permission denied): ask for read access")
        if os.path.islink(nearest) and not os.path.exists(nearest):
            return Obstacle(nearest, "is a link whose target is gone: restore or mount the target")
        if isinstance(error, FileNotFoundError):
            return None
        return Obstacle(nearest, f"cannot be read ({error.strerror}): check it and its disk")
