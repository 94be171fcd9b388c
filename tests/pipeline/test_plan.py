"""Properties of config → plan → shard names."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearway import System
from clearway.methods.method import CHOICES, METHODS
from clearway.methods.point import point_of
from clearway.pipeline.shards import Shard
from clearway.studies.registry import Config, load_plan, make_plan
from support import TINY, shard_with_identity, snakemake, write_config

occupancies = st.lists(st.floats(1, 9) | st.floats(20, 500), min_size=1, max_size=6)
boxes = st.lists(st.floats(2, 50), min_size=1, max_size=3)
systems = st.builds(System, st.integers(1, 3), st.integers(1, 30), st.floats(1.001, 1e5))
points = st.builds(point_of, systems, st.sampled_from([METHODS[name] for name in CHOICES[1:]]))
any_shard = st.builds(Shard, points, *[st.integers(0, 12)] * 3)


def plan(**density):
    return make_plan(Config.model_validate(TINY | {"density": density}))


def names(planned):
    return [shard.name for batch in planned.batches.values() for shard in batch.shards]


@given(st.sets(any_shard, min_size=2))
def test_shards_that_differ_have_different_names_and_an_identity_gives_each_back(shards):
    assert len({shard.name for shard in shards}) == len(shards)
    assert {shard_with_identity(shard.identity) for shard in shards} == shards


@given(occupancies, boxes, st.randoms())
def test_order_and_repeats_in_a_list_change_nothing(values, widths, random):
    def shuffled(items):
        return random.sample(items * 2, 2 * len(items))

    tidy = plan(occupancies=values, half_widths=widths)
    untidy = plan(occupancies=shuffled(values), half_widths=shuffled(widths))
    assert names(tidy) == names(untidy)
    assert list(tidy.batches) == list(untidy.batches)


@given(occupancies, boxes, st.integers(10, 30_000))
def test_the_shards_hold_every_sample_once(values, widths, samples):
    planned = plan(occupancies=values, half_widths=widths, samples=samples)
    assert sorted(names(planned)) == sorted(
        {shard.name for shard in planned.shards(planned.samples)}
    )
    for point, count in planned.samples.items():
        starts, stops = zip(*((s.start, s.stop) for s in planned.shards([point])), strict=True)
        assert (*starts, count) == (0, *stops)


@given(occupancies, occupancies)
def test_adding_occupancies_keeps_every_shard(old, new):
    before = plan(occupancies=old)
    kept = {shard.name for shard in before.shards(before.studies["density"])}
    assert kept <= set(names(plan(occupancies=old + new)))


@given(st.integers(200, 20_000), st.integers(1, 20_000))
def test_raising_a_count_keeps_the_full_shards(count, extra):
    before, after = (plan(occupancies=[12], samples=n) for n in (count, count + extra))
    for point in before.studies["density"]:
        full = [s for s in before.shards([point]) if s.stop - s.start == before.shard_size(point)]
        assert after.shards([point])[: len(full)] == full


def test_the_default_plan():
    planned = load_plan()
    assert not set(planned.studies["density"]) & set(planned.studies["high_density"])
    assert set(planned.studies["t_cell"]) < set(planned.studies["scenarios"])  # so, one threshold
    assert len({point.untuned for point in planned.samples}) == len(planned.samples)
    assert len(set(names(planned))) == len(names(planned))
    for study in ("small_gap", "large_n", "density", "fit"):
        assert {point.method.name for point in planned.studies[study]} == {"direct"}
    assert len(planned.studies["fit"]) == 42
    assert len(planned.batches) < 100
    on_eight_cores = sum(batch.seconds for batch in planned.batches.values()) / 8
    assert max(s.seconds for b in planned.batches.values() for s in b.shards) < on_eight_cores / 20


@pytest.mark.thorough
def test_a_job_that_is_tried_again_asks_for_twice_the_memory_and_time(tmp_path):
    (write_config(tmp_path) / "results").mkdir()
    (tmp_path / "results/samples").touch()  # so that no shard can be written
    printed = snakemake(tmp_path, "results/tables/points/fit.csv", "--retries", 1, status=1)
    for resource in ("mem_mb", "runtime"):
        first, second = map(int, re.findall(rf"resources: .*\b{resource}=(\d+)", printed))
        assert second == 2 * first
