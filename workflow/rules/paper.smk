# The paper's chain: simulate, aggregate, fit, plot, and judge its claims.
# The studies past the paper use the same rules to simulate, aggregate and plot.
#
# `RUN.inputs` gives a job the files that its study declares, and has it run if its record is out of
# date. `update` has Snakemake leave an old output in place until the job has made the new one.


rule simulate:
    """Draw one batch of shards. See pipeline/receipts.py for why they are not the outputs."""
    input:
        mark=RUN.batch_mark,
    output:
        receipt=RUN.path("receipts/{batch}.txt"),
    log:
        RUN.path("logs/simulate/{batch}.log"),
    wildcard_constraints:
        batch="[^/]+-[0-9a-f]+",
    priority: lambda wildcards: 1 + round(RUN.batch(wildcards)["seconds"] * 10)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: RUN.batch(wildcards)["megabytes"] * 2 ** (attempt - 1),
        runtime=lambda wildcards, attempt: RUN.batch(wildcards)["minutes"] * 2 ** (attempt - 1),
    params:
        script=RUN.script("simulate.py"),
        shards=RUN.batch_shards,
        results=RUN.folder,
    shell:
        "{params.script:q} --shards {params.shards:q} --results {params.results:q}"
        " --receipt {output.receipt:q} --log {log:q}"


rule aggregate:
    """Check a study's shards, and estimate the mean time at each of its points."""
    input:
        unpack(RUN.inputs("tables/points/{study}.csv")),
    output:
        points=update(RUN.path("tables/points/{study}.csv")),
    log:
        RUN.path("logs/aggregate/{study}.log"),
    wildcard_constraints:
        study="|".join(OUTLINE.simulated_studies),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("aggregate.py"),
        settings=RUN.settings("tables/points/{study}.csv"),
        results=RUN.folder,
        latency=RUN.latency,
        record=RUN.record("tables/points/{study}.csv"),
    shell:
        "{params.script:q} --settings {params.settings:q} --results {params.results:q}"
        " --latency {params.latency} --output {output.points:q} --record {params.record:q}"
        " --log {log:q}"


rule fit:
    """Fit β, κ and α₂ to the points of the studies fit and density, by maximum likelihood."""
    input:
        unpack(RUN.inputs("tables/fit.json")),
    output:
        fit=report(update(RUN.path("tables/fit.json")), category="Tables"),
    log:
        RUN.path("logs/fit.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("fit.py"),
        settings=RUN.settings("tables/fit.json"),
        record=RUN.record("tables/fit.json"),
    shell:
        "{params.script:q} --points {input.points:q} --densities {input.densities:q}"
        " --settings {params.settings:q} --output {output.fit:q} --record {params.record:q}"
        " --log {log:q}"


rule limit:
    """Work out the capacitance of each cube, and the limit of κ as N → ∞."""
    input:
        unpack(RUN.inputs("tables/capacitance.csv")),
    output:
        capacitances=report(update(RUN.path("tables/capacitance.csv")), category="Tables"),
        limit=report(update(RUN.path("tables/limit.json")), category="Tables"),
    log:
        RUN.path("logs/limit.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("limit.py"),
        settings=RUN.settings("tables/capacitance.csv"),
        record=RUN.record("tables/capacitance.csv"),
    shell:
        "{params.script:q} --points {input.points:q} --settings {params.settings:q}"
        " --capacitances {output.capacitances:q} --limit {output.limit:q}"
        " --record {params.record:q} --log {log:q}"


rule figure:
    """Draw one figure, with its study's module of the same name, such as density/fig4.py."""
    input:
        unpack(RUN.inputs("figures/{stem}.pdf")),
    output:
        png=report(
            update(RUN.path("figures/{stem}.png")),
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{stem}"},
        ),
        pdf=update(RUN.path("figures/{stem}.pdf")),
        data=update(RUN.path("figures/{stem}.csv")),
        other_formats=figure_formats(OUTLINE.other_formats),
    log:
        RUN.path("logs/figures/{stem}.log"),
    wildcard_constraints:
        stem="|".join(stem for stem in OUTLINE.drawings if stem not in OUTLINE.animations),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("figure.py"),
        settings=RUN.settings("figures/{stem}.pdf"),
        module=RUN.drawing("module"),
        arguments=RUN.drawing("arguments"),
        title=RUN.drawing("title"),
        shows=RUN.caption,
        record=RUN.record("figures/{stem}.pdf"),
    shell:
        "{params.script:q} --module {params.module:q} --tables {input.tables:q}"
        " --arguments {params.arguments:q} --png {output.png:q} --pdf {output.pdf:q}"
        " --data {output.data:q} --other-formats {output.other_formats:q}"
        " --style {params.settings:q} --record {params.record:q} --log {log:q}"


rule claims:
    """Judge each claim of the paper by our tables."""
    input:
        unpack(RUN.inputs("tables/claims.csv")),
    output:
        claims=report(update(RUN.path("tables/claims.csv")), category="Tables"),
    log:
        RUN.path("logs/claims.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("claims.py"),
        settings=RUN.settings("tables/claims.csv"),
        record=RUN.record("tables/claims.csv"),
    shell:
        "{params.script:q} --tables {input.tables:q} --settings {params.settings:q}"
        " --output {output.claims:q} --record {params.record:q} --log {log:q}"
