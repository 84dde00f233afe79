# From cyclone tracks to the figures of Economou, Stephenson and Ferro (2014).

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/receipts.smk"
include: "workflow/rules/paper/kernels.smk"
include: "workflow/rules/inputs/functions.smk"
include: "workflow/rules/inputs/sources.smk"
include: "workflow/rules/inputs/events.smk"
include: "workflow/rules/inputs/fields.smk"
include: "workflow/rules/paper/functions.smk"
include: "workflow/rules/paper/cells.smk"
include: "workflow/rules/paper/selection.smk"
include: "workflow/rules/paper/fit.smk"
include: "workflow/rules/paper/sweep.smk"
include: "workflow/rules/paper/summaries.smk"
include: "workflow/rules/present/figures.smk"
include: "workflow/rules/hazard/hazard.smk"
include: "workflow/rules/paper/robustness.smk"
include: "workflow/rules/paper/calibration.smk"
include: "workflow/rules/hazard/skill.smk"
include: "workflow/rules/present/provenance.smk"
include: "workflow/rules/present/report.smk"
include: "workflow/rules/present/figure_rules.smk"


rule all:
    default_target: True
    input:
        *RESULTS,
        PROVENANCE,
        REPORT_OUTPUTS,
