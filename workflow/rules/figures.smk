rule figure:
    """Draw one figure from the tables."""
    input:
        RUN.figure_inputs,
    output:
        report(
            RUN.path("figures", "{stem}.png"),
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{stem}"},
        ),
        RUN.path("figures", "{stem}.pdf"),
        RUN.path("figures", "{stem}.csv"),
    log:
        RUN.path("logs", "figures", "{stem}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **LIGHT,
    params:
        job=JOB,
        title=lambda wildcards: CATALOGUE[target_of(wildcards.stem)].title,
    shell:
        "{params.job} {log:q} figure {wildcards.stem}"


# A target for each figure: `snakemake fig4` runs only what Fig. 4 needs.
for target in RUN.figures:

    rule:
        name:
            target
        input:
            RUN.figure_files(target),
