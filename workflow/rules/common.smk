from snakemake.settings.types import DeploymentMethod

from clearway.cli.workflow import Run, sources
from clearway.figures.catalogue import CATALOGUE, target_of
from clearway.location import PROJECT
from clearway.pipeline.provenance import as_json, provenance, resolved

RUN = Run(workflow)
JOB = RUN.job_command(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)
ENVIRONMENT = str(PROJECT / "envs" / "environment.yaml")

# Everything but simulation takes a second or two, so it is not worth a cluster's queue.
LIGHT = dict(mem_mb=1000, runtime=10)
ANALYSIS_CODE = sources("estimates/*.py", "model/*.py", "pipeline/*.py")


wildcard_constraints:
    batch="[0-9a-f]+",
    study="[a-z_]+",
    stem="[a-z0-9_-]+",
