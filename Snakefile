include: "workflow/Snakefile"


RUN.host.make_default_target("all")
