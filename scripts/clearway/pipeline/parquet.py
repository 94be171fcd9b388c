"""The shard file: raw times in Parquet, with their identity and a checksum in its metadata."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from clearway import __version__
from clearway.errors import ShardError
from clearway.files import atomic, why_unreadable
from clearway.methods.point import STORED_AS
from clearway.pipeline.shards import Shard

FORMAT_VERSION = 1
_METADATA_KEY = b"clearway"
_REMEDY = "delete it and run again, and it will be simulated anew"


def _checksum(header: dict[str, Any], times: NDArray[np.float64]) -> str:
    digest = hashlib.sha256(json.dumps(header, sort_keys=True).encode())
    digest.update(times.astype("<f8", copy=False).tobytes())
    return digest.hexdigest()


def write_shard(path: Path, shard: Shard, times: NDArray[np.float64]) -> None:
    """Store a shard's times atomically."""
    about = {"format_version": FORMAT_VERSION, "clearway_version": __version__}
    header = shard.identity | shard.point.header | about | {"time_unit": "L0^2/D"}
    # pa.array would import pandas, which takes longer than most shards do.
    columns = [
        pa.Array.from_buffers(pa.float64(), len(times), [None, pa.py_buffer(column.copy())])
        for column in times.T
    ]
    metadata = {_METADATA_KEY: json.dumps(header | {"sha256": _checksum(header, times)})}
    table = pa.Table.from_arrays(columns, shard.point.columns, metadata=metadata)
    with atomic(path) as scratch, scratch.open("wb") as file:
        pq.write_table(
            table, file, compression="zstd", use_dictionary=False, use_byte_stream_split=True
        )


def read_shard(path: Path | str) -> tuple[dict[str, Any], NDArray[np.float64]]:
    """Read a shard: one of the files of raw samples under a run's samples/.

    Parameters
    ----------
    path : str or Path
        The Parquet file.

    Returns
    -------
    header : dict
        The system, the method, the seed and the range of samples.
    times : numpy.ndarray
        The times in L0²/D, with a row for each sample. docs/outputs.md lists the columns.

    Raises
    ------
    ShardError
        If the file is damaged, was altered or is not a shard.

    Examples
    --------
    >>> path = next(Path("results/samples/direct").glob("*/*.parquet"))  # doctest: +SKIP
    >>> header, times = read_shard(path)  # doctest: +SKIP
    """
    try:
        with open(path, "rb") as file:
            table = pq.ParquetFile(file, pre_buffer=False).read(use_threads=False)
    except (OSError, ValueError, pa.ArrowException) as error:
        if obstacle := why_unreadable(Path(path)):  # the samples may well be sound
            raise ShardError(f"{obstacle.path}: {obstacle.cause}") from None
        cause = getattr(error, "strerror", None) or "it is truncated or is not Parquet"
        raise ShardError(f"{path}: cannot be read ({cause}): {_REMEDY}") from None
    try:
        header = json.loads(table.schema.metadata[_METADATA_KEY])
        if header["format_version"] > FORMAT_VERSION:
            raise ShardError(f"{path}: was written by a newer clearway: upgrade, or {_REMEDY}")
        checksum = header.pop("sha256")
        columns = [column.combine_chunks() for column in table.columns]
        times = np.column_stack([np.from_dlpack(column) for column in columns])
    except (KeyError, TypeError, ValueError, pa.ArrowException):
        raise ShardError(f"{path}: is not a clearway shard: {_REMEDY}") from None
    if checksum != _checksum(header, times):
        raise ShardError(f"{path}: was altered after it was written: {_REMEDY}")
    return header, times


def read_expected(path: Path, shard: Shard) -> tuple[dict[str, Any], NDArray[np.float64]]:
    """Read a shard's file, and raise ShardError if it holds any other shard than `shard`."""
    header, times = read_shard(path)
    for key, value in (dict.fromkeys(STORED_AS.values()) | shard.identity).items():
        if header.get(key) != value:
            raise ShardError(
                f"{path}: holds another shard ({key} is {header.get(key)}, not {value}): {_REMEDY}"
            )
    return header, times
