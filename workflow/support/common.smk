from clearway.location import CONDA_ENVIRONMENT
from clearway.workflow.hooks import Hooks
from clearway.workflow.snakefile import Run

RUN = Run(workflow, config)
OUTLINE = RUN.outline
HOOKS = Hooks(RUN)
if not RUN.host.uses_conda:
    require_modules(JOB_LIBRARIES, RULES_FOLDER)

# Rules that are added to this workflow can read every key. A parent's own config is left alone.
if not RUN.host.is_imported:
    config.update(RUN.resolved_config())

ENVIRONMENT = str(CONDA_ENVIRONMENT)
# Everything but simulation takes a second or two, so it is not worth a cluster's queue.
LIGHT = dict(mem_mb=1000, runtime=10)
# The priority of the jobs that record what a run is about to do. It is above any batch's.
FIRST = 10**9


def figure_formats(endings):
    """List a figure's outputs in some formats."""
    return [update(RUN.path(f"figures/{{stem}}.{ending}")) for ending in endings]
