import shlex

from snakemake.settings.types import DeploymentMethod

from clearway.cli.workflow import Run, sources
from clearway.figures.catalogue import CATALOGUE, target_of
from clearway.location import PROJECT
from clearway.pipeline.provenance import provenance, resolved
from clearway.pipeline.tables import write_json

RUN = Run(workflow)
RESULTS = shlex.quote(str(RUN.results.absolute() if str(RUN.results)[0] == "-" else RUN.results))
ENVIRONMENT = str(PROJECT / "envs" / "environment.yaml")

# Jobs run in the Python that runs Snakemake, unless conda is asked to supply one.
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
JOB = shlex.join(["python" if USES_CONDA else sys.executable, str(PROJECT / "workflow" / "job.py")])

# Everything but simulation takes a second or two, so it is not worth a cluster's queue.
LIGHT = dict(mem_mb=1000, runtime=10)
ANALYSIS_CODE = sources("estimates/*.py", "model/*.py", "pipeline/*.py")


wildcard_constraints:
    batch="[0-9a-f]+",
    study="[a-z_]+",
    stem="[a-z0-9_-]+",
