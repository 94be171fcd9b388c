"""tables/claims.csv: every study's claims, each with its verdict."""

from dataclasses import replace
from importlib import import_module

from clearway.pipeline.tables import Row, Tables
from clearway.studies.registry import PACKAGES, STUDIES, Figures
from clearway.studies.verdicts import REFINED, Claim


def judge(tables: Tables, figures: Figures) -> list[Row]:
    """Return the table's rows. A study that the config leaves out has its claims, not measured."""
    claims: list[Claim] = []
    for name, study in STUDIES.items():
        if not study.claims:
            continue
        module = import_module(f"{PACKAGES[name]}.claims")
        if figures.keeps(study):
            claims += module.claims(tables)
        else:
            note = f"Its points were left out: {figures.remedy(study.figures[0].name)}."
            claims += [replace(claim, note=note) for claim in module.unmeasured_claims()]
    claims.sort(key=lambda claim: claim.question == REFINED)
    return [claim.as_row() for claim in claims]
