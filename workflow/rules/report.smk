rule record:
    """Save the versions and the commit."""
    output:
        RUN.path("provenance.json"),
    log:
        RUN.path("logs", "record.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
        text=lambda _: as_json(provenance()),
    shell:
        "{params.job} {log:q} record {output:q} {params.text:q}"


rule page:
    """Write the one-page report."""
    input:
        rules.resolve.output,
        rules.record.output,
        rules.combine.output,
        rules.claims.output,
        rules.fit.output,
        rules.limit.output,
        rules.answer_scenarios.output if RUN.config.scenarios else [],
        [RUN.figure_files(target, ("png",)) for target in RUN.figures],
        sources("report/*.py", "report/templates/*"),
    output:
        RUN.path("report.html"),
    log:
        RUN.path("logs", "report.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} report"
