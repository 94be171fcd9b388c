"""A correction to any analysis can be marked by raising its revision."""

import pytest

from clearway.pipeline.records import Records
from support import copy_of_the_project, snakemake

RAISE = """
for each in STUDY.analyses:
    object.__setattr__(each, "revision", each.revision + 1)
"""


def recorded(results):
    return {name: record.recipe for name, record in Records(results).by_output.items()}


@pytest.mark.thorough
def test_raising_a_revision_gives_new_recipes_to_its_tables_and_to_those_made_from_them(finished):
    snakefile = copy_of_the_project(finished)
    for study in finished.glob("scripts/clearway/studies/*/*/study.py"):
        study.write_text(study.read_text() + RAISE)
    before = recorded(finished / "results")
    snakemake(finished, "tables", snakefile=snakefile, afresh=True)
    after = recorded(finished / "results")
    changed = {table.removeprefix("tables/") for table in before if after[table] != before[table]}
    assert changed == {"fit.json", "capacitance.csv", "limit.json", "claims.csv"}
