import pandas as pd

from stormtail.core.files import read_json, write_csv, write_text
from stormtail.core.logs import logged
from stormtail.inputs.events.summary import quality_markdown

with logged(snakemake.log[0]):
    quality = read_json(snakemake.input[0])
    write_text(quality_markdown(quality), snakemake.output.summary)
    per_year = pd.DataFrame(quality.get("per_member_year", quality["per_year"]))
    write_csv(per_year, snakemake.output.per_year, simulated=quality["simulated"])
