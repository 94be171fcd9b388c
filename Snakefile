import sys
from pathlib import Path

# In a checkout the package beside this file is used, whether or not it is installed.
sys.path.insert(0, str(Path(workflow.basedir, "scripts")))


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


report: "workflow/report/workflow.rst"


rule tables:
    """The measured points, the fits and the claims."""
    input:
        [RUN.receipts(study) for study in RUN.plan.studies],
        expand(rules.aggregate.output, study=RUN.plan.studies),
        rules.answer_scenarios.output if RUN.config.scenarios else [],
        rules.combine.output,
        rules.claims.output,


rule all:
    """Every table and figure, and the report."""
    default_target: True
    input:
        rules.tables.input,
        [RUN.figure_files(target) for target in RUN.figures],
        rules.page.output,
