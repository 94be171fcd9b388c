"""A shard is whole and the one expected, or it is refused."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from clearway import ShardError, System, read_shard
from clearway.files import atomic
from clearway.methods.method import DIRECT, METHODS
from clearway.methods.point import point_of, point_with_identity
from clearway.methods.rare.starts import paired
from clearway.pipeline import parquet
from clearway.pipeline.shards import Shard
from support import REFERENCE

SHARD = Shard(point_of(System(1, 3, 2), DIRECT), 1, 0, 100)
TIMES = np.random.default_rng(0).exponential(size=(100, 1))


@pytest.fixture
def path(tmp_path):
    parquet.write_shard(tmp_path / "shard.parquet", SHARD, TIMES)
    return tmp_path / "shard.parquet"


def truncate(path):
    path.write_bytes(path.read_bytes()[:-200])


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[400] ^= 1
    path.write_bytes(data)


def edit_values(path):
    table = pq.read_table(path)
    pq.write_table(table.set_column(0, "time", pa.array(2 * TIMES[:, 0])), path)


def drop_rows(path):
    pq.write_table(pq.read_table(path).slice(1), path)


def replace_with_another_table(path):
    pd.DataFrame({"time": TIMES[:, 0]}).to_parquet(path)


def replace_with_another_shard(path):
    parquet.write_shard(path, replace(SHARD, seed=2), TIMES)


def test_a_shard_reads_back_here_and_in_pandas(path):
    assert np.array_equal(parquet.read_expected(path, SHARD)[1], TIMES)
    assert np.array_equal(pd.read_parquet(path), TIMES)


@pytest.mark.parametrize(
    "damage",
    [
        truncate,
        flip_a_bit,
        edit_values,
        drop_rows,
        replace_with_another_table,
        replace_with_another_shard,
    ],
)
def test_a_bad_shard_is_refused_with_its_name_and_the_remedy(path, damage):
    damage(path)
    with pytest.raises(ShardError, match=r"shard\.parquet: .*delete it and run again"):
        parquet.read_expected(path, SHARD)


def test_a_newer_format_asks_for_an_upgrade(path, monkeypatch):
    monkeypatch.setattr(parquet, "FORMAT_VERSION", 0)
    with pytest.raises(ShardError, match="upgrade"):
        read_shard(path)


STORED = sorted(REFERENCE.glob("format*.parquet"))


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)
def test_every_stored_shard_opens_whole(stored):
    header, times = read_shard(stored)
    assert len(times) == header["stop"] - header["start"]
    assert np.array_equal(times, pd.read_parquet(stored), equal_nan=True)


@pytest.mark.parametrize("method", METHODS.values(), ids=str)
def test_each_engine_has_stored_shards_and_still_gives_them(method):
    current = [
        (header, times)
        for header, times in map(read_shard, STORED)
        if (header["method"], header["engine_version"]) == (method.name, method.engine)
    ]
    assert current, "a new engine version needs a sample shard in tests/reference"
    for header, times in current:
        point = point_with_identity(header)
        point = point.restored(header)
        again = point.draw(header["seed"], header["start"], header["stop"])
        assert np.array_equal(again, times, equal_nan=True), "raise the method's `engine`"


def test_trials_keep_the_weights_that_they_were_drawn_with(monkeypatch):
    header, times = read_shard(REFERENCE / "format1_rare_engine3.parquet")
    point = point_with_identity(header)
    before = point.summarise(times).log_mfpt
    starts = paired(point.system.with_particles(2 * point.system.particles))
    monkeypatch.setattr("clearway.methods.rare.method.paired", lambda _: starts)
    assert point.restored(header).summarise(times).log_mfpt == pytest.approx(before)
    assert point.summarise(times).log_mfpt > before + 1


@pytest.mark.parametrize("size", [7, 40, 100, 150])
def test_an_older_engines_shards_are_used_however_they_were_cut(tmp_path, size):
    for start, stop in ((0, 30), (30, 60), (80, 100)):
        old = Shard(SHARD.point, 1, start, stop, older_engine=1)
        parquet.write_shard(old.path(tmp_path), old, TIMES[start:stop])
    shards = [Shard(SHARD.point, 1, n, min(n + size, 120)) for n in range(0, 120, size)]
    missing = [
        n for shard in shards for f in shard.missing(tmp_path) for n in range(f.start, f.stop)
    ]
    assert missing == [*range(60, 80), *range(100, 120)]
    pieces = [piece for shard in shards for piece in shard.pieces(tmp_path)]
    assert [n for file, rows in pieces for n in range(file.start, file.stop)[rows]] == [*range(120)]


def test_an_interrupted_write_leaves_the_old_file_and_no_other(path):
    def write():
        with atomic(path) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert list(path.parent.iterdir()) == [path]
    assert np.array_equal(read_shard(path)[1], TIMES)
