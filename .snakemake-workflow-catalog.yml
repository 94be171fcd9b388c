# How the Snakemake workflow catalogue shows this workflow's usage.
usage:
  mandatory-flags:
    desc: >-
      None are needed. Install clearway itself into Snakemake's environment, from the repository
      and tag that you deploy: pip install git+REPOSITORY@TAG. The rules plan the run with it.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
