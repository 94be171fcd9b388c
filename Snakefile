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


rule all:
    """Every table and figure, and the report."""
    default_target: True
    input:
        rules.page.output,
        [RUN.figure_files(target) for target in RUN.figures],


rule tables:
    """The measured points, the fits and the claims."""
    input:
        rules.combine.output,
        rules.claims.output,
