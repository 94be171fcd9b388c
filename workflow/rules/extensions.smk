# A rule for each analysis past the paper, such as weigh_sizes, as its study's study.py declares it.

for analysis in RUN.extensions:
    job_name = f"tables/{analysis.tables[0]}"

    rule:
        """Make the tables of a study past the paper. The function that it names says what they hold."""
        name:
            analysis.rule
        input:
            unpack(RUN.inputs(job_name)),
        output:
            **{
                key: report(update(RUN.path(f"tables/{table}")), category="Tables")
                for key, table in analysis.writes.items()
            },
        log:
            RUN.path(f"logs/{analysis.rule}.log"),
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            **LIGHT,
        params:
            script=RUN.script("analyse.py"),
            settings=RUN.settings(job_name),
            results=RUN.folder,
            latency=RUN.latency,
            record=RUN.record(job_name),
        shell:
            "{params.script:q} --settings {params.settings:q} --results {params.results:q}"
            " --latency {params.latency} --tables {input.tables:q} --outputs {output:q}"
            " --record {params.record:q} --log {log:q}"


# A film is a figure with one more file, its animation.
use rule figure as film with:
    output:
        png=report(
            update(RUN.path("figures/{stem}.png")),
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{stem}"},
        ),
        pdf=update(RUN.path("figures/{stem}.pdf")),
        data=update(RUN.path("figures/{stem}.csv")),
        other_formats=figure_formats([*OUTLINE.other_formats, "gif"]),
    wildcard_constraints:
        stem="|".join(OUTLINE.animations),
