# What gathers all the studies, for people to read.


rule combine:
    """Gather the studies' points into one table."""
    input:
        unpack(RUN.inputs("tables/mfpt.csv")),
    output:
        points=report(update(RUN.path("tables/mfpt.csv")), category="Tables"),
    log:
        RUN.path("logs/combine.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("combine.py"),
        record=RUN.record("tables/mfpt.csv"),
    shell:
        "{params.script:q} --points {input.points:q} --output {output.points:q}"
        " --record {params.record:q} --log {log:q}"


rule workbook:
    """Put the main tables in a spreadsheet."""
    input:
        unpack(RUN.inputs("tables.xlsx")),
    output:
        workbook=report(update(RUN.path("tables.xlsx")), category="Tables"),
    log:
        RUN.path("logs/workbook.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("workbook.py"),
        record=RUN.record("tables.xlsx"),
    shell:
        "{params.script:q} --tables {input.tables:q} --output {output.workbook:q}"
        " --record {params.record:q} --log {log:q}"


rule page:
    """Write the one-page report."""
    input:
        unpack(RUN.inputs("report.html")),
    output:
        page=update(RUN.path("report.html")),
    log:
        RUN.path("logs/page.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("page.py"),
        results=RUN.folder,
        record=RUN.record("report.html"),
    shell:
        "{params.script:q} --config {input.config:q} --provenance {input.provenance:q}"
        " --tables {input.tables:q} --figures {input.figures:q} --results {params.results:q}"
        " --output {output.page:q} --record {params.record:q} --log {log:q}"
