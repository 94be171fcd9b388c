"""A shard: a range of one point's samples. Its name says all that fixes its contents."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from clearway.methods.point import Point, point_with_identity

_OVERHEAD = 0.005  # seconds to set a shard up and write it

_NAME = re.compile(r"seed(\d+)_v(\d+)_(\d+)-(\d+)\.parquet")


@cache
def _by_older_engines(point: Point, seed: int, folder: Path, _changed: int) -> list["Shard"]:
    """List a point's shards by older engines. The cache lasts until its folder has changed."""
    found = []
    for path in folder.glob("*.parquet"):
        if match := _NAME.fullmatch(path.name):
            stored_seed, engine, start, stop = map(int, match.groups())
            if stored_seed == seed and engine in point.method.older_engines:
                found.append(Shard(point, seed, start, stop, engine))
    return sorted(found, key=lambda shard: (shard.start, shard.stop, shard.engine))


class Piece(NamedTuple):
    """The rows of a stored file that belong to a shard."""

    file: "Shard"
    rows: slice


@dataclass(frozen=True)
class Shard:
    """One point's samples `start` to `stop` - 1, for one seed."""

    point: Point
    seed: int
    start: int
    stop: int
    older_engine: int = 0  # if it was stored by one

    @property
    def engine(self) -> int:
        """The version of the engine that draws the shard."""
        return self.older_engine or self.point.method.engine

    @property
    def identity(self) -> dict[str, Any]:
        """The values that fix the shard's contents, by the keys of its header."""
        own = {"seed": self.seed, "start": self.start, "stop": self.stop}
        return self.point.identity | own | {"engine_version": self.engine}

    @property
    def name(self) -> str:
        """The shard's path under samples/."""
        return f"{self.point.name}/seed{self.seed}_v{self.engine}_{self.start}-{self.stop}.parquet"

    def path(self, results: Path) -> Path:
        """Return the shard's file in a results folder."""
        return results / "samples" / self.name

    def pieces(self, results: Path) -> list[Piece]:
        """List where the shard's samples are, or are to go: its own file, or older ones.

        An older release may have cut the same point into other ranges.
        """
        path = self.path(results).absolute()
        folder = path.parent
        stored = []
        if not path.exists() and folder.is_dir():
            stored = _by_older_engines(self.point, self.seed, folder, folder.stat().st_mtime_ns)
        pieces = []
        done = self.start
        while done < self.stop:
            if holding := [older for older in stored if older.start <= done < older.stop]:
                file = max(holding, key=lambda older: older.stop)
            else:
                stop = min([self.stop, *(older.start for older in stored if older.start > done)])
                file = replace(self, start=done, stop=stop)
            pieces.append(Piece(file, slice(done - file.start, self.stop - file.start)))
            done = file.stop
        return pieces

    def missing(self, results: Path) -> list["Shard"]:
        """List the files that the shard still needs in a results folder."""
        return [file for file, _ in self.pieces(results) if not file.path(results).exists()]

    @property
    def seconds(self) -> float:
        """The predicted CPU time of drawing and storing the shard, in seconds."""
        return _OVERHEAD + self.point.running_seconds(self.stop - self.start)


def file_names(shards: Iterable[Shard], results: Path) -> list[str]:
    """List the files that hold some shards' samples, by their paths under samples/."""
    pieces = (piece for shard in shards for piece in shard.pieces(results))
    return list(dict.fromkeys(piece.file.name for piece in pieces))


def extent(shards: Iterable[Shard], results: Path) -> list[tuple[str, int, int, int]]:
    """List each point's name and seed, each engine that drew it, and how far its samples reach.

    That fixes the samples, however they are cut into files.
    """
    reach: dict[tuple[str, int, int], int] = {}
    for shard in shards:
        for file, _ in shard.pieces(results):
            reach[shard.point.name, shard.seed, file.engine] = min(shard.stop, file.stop)
    return sorted((*key, stop) for key, stop in reach.items())


def describe_shards(shards: Iterable[Shard]) -> list[dict[str, Any]]:
    """Describe shards in JSON: each point, its seed, and the indices at which its samples are cut.

    A point's shards must follow each other, as they do in a plan.
    """
    described = []
    for (point, seed), group in groupby(shards, lambda shard: (shard.point, shard.seed)):
        own = list(group)
        cuts = [own[0].start, *(shard.stop for shard in own)]
        described.append({"point": point.identity, "seed": seed, "cuts": cuts})
    return described


def described_shards(described: Iterable[dict[str, Any]]) -> list[Shard]:
    """Return the shards that `describe_shards` was given."""
    shards = []
    for entry in described:
        point = point_with_identity(entry["point"])
        shards += [Shard(point, entry["seed"], *cut) for cut in pairwise(entry["cuts"])]
    return shards
