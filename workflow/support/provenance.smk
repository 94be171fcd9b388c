# What a run was asked for, and with which software.


rule resolve:
    """Write the config, with every overlay applied and every default filled in."""
    input:
        unpack(RUN.inputs("config.json")),
    output:
        config=report(update(RUN.path("config.json")), category="Tables"),
    log:
        RUN.path("logs/resolve.log"),
    priority: FIRST
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("resolve.py"),
        settings=RUN.settings("config.json"),
        record=RUN.record("config.json"),
    shell:
        "{params.script:q} --settings {params.settings:q} --output {output.config:q}"
        " --record {params.record:q} --log {log:q}"


rule announce:
    """Note that a named target was asked for with this config, for `clearway verify`."""
    input:
        unpack(RUN.inputs("targets/{target}.json")),
    output:
        config=update(RUN.path("targets/{target}.json")),
    log:
        RUN.path("logs/announce/{target}.log"),
    wildcard_constraints:
        target="|".join(OUTLINE.targets),
    priority: FIRST
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("resolve.py"),
        settings=RUN.settings("targets/{target}.json"),
        record=RUN.record("targets/{target}.json"),
    shell:
        "{params.script:q} --settings {params.settings:q} --output {output.config:q}"
        " --record {params.record:q} --log {log:q}"


rule record:
    """Write the versions of clearway and of its libraries, and its commit."""
    input:
        unpack(RUN.inputs("provenance.json")),
    output:
        provenance=report(update(RUN.path("provenance.json")), category="Tables"),
    log:
        RUN.path("logs/record.log"),
    priority: FIRST
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **LIGHT,
    params:
        script=RUN.script("record.py"),
        settings=RUN.settings("provenance.json"),
        record=RUN.record("provenance.json"),
    shell:
        "{params.script:q} --settings {params.settings:q} --output {output.provenance:q}"
        " --record {params.record:q} --log {log:q}"


# Commands and workflows that were written for earlier releases name these two, which do nothing.
rule refresh:
    input:
        ancient(ENVIRONMENT),  # a rule with no input at all would always run


rule settings:
    output:
        settings=touch(".snakemake/clearway/settings"),
