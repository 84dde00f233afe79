from stormtail.config.schema import sections
from stormtail.core.files import read_json, read_netcdf, write_text
from stormtail.core.logs import logged
from stormtail.paper.model.posterior import Posterior
from stormtail.paper.summaries.observed import Observed
from stormtail.present.report.freshness import is_current
from stormtail.present.report.page import Results, render_page
from stormtail.present.report.pictures import picture
from stormtail.present.report.sections import fit_diagnostics, robustness_checks
from stormtail.present.report.wording import read_table

with logged(snakemake.log[0]):
    inputs, params = snakemake.input, snakemake.params
    sealed = read_json(inputs.robustness) if inputs.robustness else None
    current = sealed and is_current(sealed, params.folder, inputs.basis, params.made_from)
    results = Results(
        config=sections(params.made_from["settings"]),
        observed=Observed.read(inputs.events, inputs.cells, inputs.covariates),
        posterior=Posterior.read(inputs.posterior),
        fields=read_netcdf(inputs.fields),
        parameters=read_table(inputs.parameters),
        diagnostics=fit_diagnostics(inputs.paper_diagnostics, inputs.selected_diagnostics),
        selection=read_table(inputs.selection) if inputs.selection else None,
        sweep=read_netcdf(inputs.sweep),
        claims=read_table(inputs.claims),
        quality=read_json(inputs.quality),
        provenance=read_json(inputs.provenance),
        figures=[picture(path, params.captions) for path in inputs.figures],
        robustness=robustness_checks(sealed["checks"], params.folder, params.captions) if current else None,
        recovery=read_table(inputs.recovery) if inputs.recovery else None,
        outdated=bool(sealed) and not current,
    )
    write_text(render_page(results), snakemake.output[0])
