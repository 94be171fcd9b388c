"""tables/claims.csv: every study's claims, each with its verdict."""

from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module

from clearway.pipeline.tables import Row, Tables
from clearway.studies.registry import STUDIES, Figures
from clearway.studies.verdicts import REFINED, Claim


def claim_modules(studies: Iterable[str]) -> list[str]:
    """Name the claims.py of each of some studies that has one."""
    return [f"clearway.studies.{name}.claims" for name in studies if STUDIES[name].claims]


def judge(tables: Tables, figures: Figures) -> list[Row]:
    """Return the table's rows. A study that the config leaves out has its claims, not measured."""
    claims: list[Claim] = []
    for name, study in STUDIES.items():
        for module in map(import_module, claim_modules([name])):
            if figures.keeps(study):
                claims += module.claims(tables)
            else:
                note = f"Its points were left out: {figures.remedy(study.figures[0].name)}."
                claims += [replace(claim, note=note) for claim in module.unmeasured_claims()]
    claims.sort(key=lambda claim: claim.question == REFINED)
    return [claim.as_row() for claim in claims]
