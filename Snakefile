# From cyclone tracks to the figures of Economou, Stephenson and Ferro (2014).


include: "workflow/rules/stages.smk"


rule all:
    default_target: True
    input:
        *DEFAULT_TARGETS,
