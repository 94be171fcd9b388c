"""A seed gives the same numbers on every machine, and `clearway verify` shows whether it did."""

import math
import platform
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from validation import small_set
from validation.other_machines import CPUS

from clearway import portable, read_shard
from clearway.derived.steps import order_for
from clearway.methods.method import METHODS
from clearway.methods.uniforms import uniform_rows
from clearway.model.specification import SIMULATED
from clearway.pipeline.parquet import write_shard
from clearway.studies.registry import load_plan
from clearway.theory.tridiagonal import spectrum
from clearway.verification.comparison import compare
from clearway.verification.expected import expected_files
from clearway.verification.reference import Reference
from support import ROOT, ask, require, run, shard_with_identity, snakemake


def test_the_small_set_has_its_stored_digests_and_values():
    assert small_set.main() == 0


@pytest.mark.thorough
@pytest.mark.parametrize("machine", [*CPUS, "other maths"])
def test_the_small_set_is_the_same_on_other_machines(machine):
    if machine in CPUS:
        has_avx2 = platform.system() == "Linux" and "avx2" in run("cat", "/proc/cpuinfo").stdout
        require(has_avx2, "only Linux on a CPU with AVX2 can imitate this one")
    flags = ["--other-maths"] * (machine == "other maths")
    run(sys.executable, "-m", "validation.small_set", *flags, env=CPUS.get(machine, {}))


def test_the_small_set_has_every_method_and_feature():
    points = [
        order_for(system, 0.06, method).point for system, method in small_set.SYSTEMS.values()
    ]
    assert {point.method.name for point in points} == METHODS.keys()
    assert {name for point in points for name in point.system.features} >= SIMULATED


def test_the_quick_run_matches_the_reference_and_says_so(quick):
    found = compare(quick / "results/quick", expected_files(quick / "results/quick"))
    assert not found.differences, "a change to any sample needs a new `engine`, and `make docs`"
    assert not found.not_compared, "the plan has changed: run `make docs`"
    assert found.shards > 250
    assert found.line.startswith("All ")
    assert found.line in (quick / "printed.txt").read_text()
    assert found.line in (quick / "results/quick/report.html").read_text()
    assert ask("verify", cwd=quick).stdout == f"results/quick: {found.line}\n"


def test_the_reference_has_every_shard_of_the_default_config():
    plan = load_plan()
    assert {shard.name for shard in plan.shards(plan.samples)} <= Reference.read().shards.keys()


def test_one_changed_bit_is_found_though_the_checksum_is_mended(results):
    path = sorted(results.glob("samples/direct/*/*.parquet"))[7]
    header, times = read_shard(path)
    times[3] = np.nextafter(times[3], np.inf)
    write_shard(path, shard_with_identity(header), times)
    printed = ask("verify", results, status=1).stdout
    assert f"The first is {path.relative_to(results)}, which has other samples" in printed


@pytest.mark.parametrize(("change", "status"), [(1e-10, 0), (1e-8, 1)])
def test_tables_agree_to_nine_digits(results, change, status):
    path = results / "tables/mixing.csv"
    header, first, *rest = path.read_text().splitlines()
    cells = first.split(",")
    cells[2] = repr(float(cells[2]) * (1 + change))
    path.write_text("\r\n".join([header, ",".join(cells), *rest]), "utf-8-sig")
    printed = ask("verify", results, status=status).stdout
    assert ("tables/mixing.csv, which has time_ratio = " in printed) == bool(status)


def test_another_verdict_or_a_damaged_file_differs(results):
    claims, shard = results / "tables/claims.csv", next(results.rglob("*.parquet"))
    claims.write_text(claims.read_text().replace(",too few samples,", ",reproduced,", 1))
    shard.write_bytes(shard.read_bytes()[:50])
    (results / "tables/fit.json").write_text("{")
    found = [
        text.partition(", which ")[2][:11]
        for text in compare(results, expected_files(results), is_partial=True).differences
    ]
    assert found == ["is damaged", "has verdict", "is damaged"]


def test_what_a_user_changes_is_not_compared_and_a_difference_is_only_a_warning(results):
    def compared():
        # The folder is then of two configs, which is no concern here.
        return compare(results, expected_files(results)._replace(doubts={}), is_partial=True)

    folder, before = results.parents[1], compared()
    path = next(results.glob("samples/direct/d1_n3_*/*.parquet"))
    header, times = read_shard(path)
    more = "--config", "density={occupancies: [1, 2, 2.5]}"
    arguments = (
        "results/quick/tables/points/density.csv",
        "--configfile",
        ROOT / "config/quick.yaml",
    )
    snakemake(folder, *arguments, *more, command="clearway run")
    found = compared()
    assert (found.passes, found.shards) == (True, before.shards)
    assert 0 < found.tables < before.tables  # those of the old settings are out of date
    assert found.not_compared == 6  # a table and five points: Fig. 3 has the sixth already
    write_shard(path, shard_with_identity(header), 2 * times)
    printed = snakemake(folder, "paper", *arguments[1:], *more, command="clearway run")
    assert "warning: 2 differ from the reference" in printed  # the shard, and its table


def test_nothing_to_compare_is_no_pass(tmp_path):
    assert "no results" in ask("verify", tmp_path, status=1).stdout
    assert (
        "Nothing here can be compared"
        in ask("verify", ROOT / "tests/released/0.1.0", status=1).stdout
    )
    assert "does not exist" in ask("verify", tmp_path / "typo", status=2).stderr


@given(st.floats(1e-3, 1e3), st.floats(-30, 30))
def test_portable_functions_are_the_usual_ones(x, y):
    ours = portable.exp(y), portable.log(x), portable.power(x, y)
    assert ours == pytest.approx((math.exp(y), math.log(x), x**y), rel=3e-16, abs=0)
    assert 2.0 ** portable.octave_below(x) <= x * (1 + 1e-9) < 2.0 ** (portable.octave_above(x) + 1)


def test_a_tie_is_settled_alike_from_either_side():
    for x in (math.nextafter(8, 0), 8.0, math.nextafter(8, 9)):
        assert portable.octave_below(x) == portable.octave_above(x) == 3
        assert (math.ceil(portable.round_for_comparison(x)), portable.significant(x / 64, 2)) == (
            8,
            0.12,
        )


def test_uniform_rows_are_numpys_and_do_not_depend_on_each_other():
    table = np.random.Generator(np.random.Philox(key=[1, 2])).random((50, 12))
    assert np.array_equal(uniform_rows([1, 2], 20, 30, 9), table[20:, :9])


@pytest.mark.parametrize("size", [1, 2, 60])
def test_the_spectrum_is_lapacks(size):
    diagonal, beside, vector = np.random.default_rng(size).normal(size=(3, size))
    values, shapes = np.linalg.eigh(np.diag(diagonal) + np.diag(beside[1:], -1))
    ours = np.array(spectrum(diagonal, beside[1:], vector))
    assert ours[:, 0] == pytest.approx(values, abs=1e-12)
    assert np.abs(ours[:, 1]) == pytest.approx(np.abs(vector @ shapes), abs=1e-9)
