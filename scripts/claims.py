"""The rule `claims`."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import Tables, write_csv
from clearway.studies.registry import PACKAGES, STUDIES, Figures
from clearway.studies.verdicts import REFINED, Claim
from clearway.workflow.script import run


def main(tables: list[Path], settings: Path, output: Path) -> None:
    """Judge each claim of the paper. Those of a study that is left out are listed, not measured."""
    figures = Figures.model_validate(Job.read(settings).config["figures"])
    claims: list[Claim] = []
    for name, study in STUDIES.items():
        if not study.claims:
            continue
        module = import_module(f"{PACKAGES[name]}.claims")
        if figures.keeps(study):
            claims += module.claims(Tables(tables))
        else:
            note = f"Its points were left out: {figures.remedy(study.figures[0].name)}."
            claims += [replace(claim, note=note) for claim in module.unmeasured_claims()]
    claims.sort(key=lambda claim: claim.question == REFINED)
    write_csv(output, (claim.as_row() for claim in claims))


if __name__ == "__main__":
    run(main)
