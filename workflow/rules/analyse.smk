rule resolve:
    """Save the config that the analysis reads. No simulation depends on it."""
    output:
        RUN.path("config.json"),
    log:
        RUN.path("logs", "resolve.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
        text=lambda _: as_json(resolved(RUN.config)),
    shell:
        "{params.job} {log:q} record {output:q} {params.text:q}"


rule aggregate:
    """Check a study's shards, and estimate the mean time at each of its points."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        lambda wildcards: RUN.receipts(wildcards.study),
    output:
        RUN.path("tables", "points", "{study}.csv"),
    log:
        RUN.path("logs", "aggregate", "{study}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} aggregate {wildcards.study}"


rule combine:
    """Gather every point in one table."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        expand(rules.aggregate.output, study=RUN.plan.studies),
    output:
        report(RUN.path("tables", "mfpt.csv"), category="Tables"),
    log:
        RUN.path("logs", "combine.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} combine"


rule fit:
    """Fit β and κ, and Eq. 5's prefactor."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        RUN.path("tables", "points", "fit.csv"),
        RUN.path("tables", "points", "density.csv"),
    output:
        report(RUN.path("tables", "fit.json"), category="Tables"),
    log:
        RUN.path("logs", "fit.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} fit"


rule limit:
    """Compute the capacitances, and κ as N → ∞."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        RUN.path("tables", "points", "capacitance.csv"),
    output:
        RUN.path("tables", "capacitance.csv"),
        RUN.path("tables", "limit.json"),
    log:
        RUN.path("logs", "limit.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} limit"


rule collapse:
    """Extrapolate the collapse in each dimension."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        RUN.path("tables", "points", "high_density.csv"),
    output:
        RUN.path("tables", "collapse.json"),
    log:
        RUN.path("logs", "collapse.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} collapse"


rule answer_scenarios:
    """Put each scenario in physical units, and find its threshold."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        RUN.receipts("scenarios"),
    output:
        RUN.path("tables", "scenarios.csv"),
    log:
        RUN.path("logs", "scenarios.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} scenarios"


rule claims:
    """Judge the paper's claims."""
    input:
        rules.resolve.output,
        ANALYSIS_CODE,
        rules.fit.output,
        rules.limit.output,
        RUN.path("tables", "points", "fit.csv"),
        RUN.path("tables", "points", "t_cell.csv"),
    output:
        report(RUN.path("tables", "claims.csv"), category="Tables"),
    log:
        RUN.path("logs", "claims.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
    shell:
        "{params.job} {log:q} claims"
