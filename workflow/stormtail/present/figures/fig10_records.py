"""Figure 10: the chance of beating each cell's record, and the record's distance from the limit."""

import xarray as xr
from matplotlib.figure import Figure

from stormtail.config.schema import Config
from stormtail.paper.grid.cells import Cells
from stormtail.present.figures.field_maps import bulk_scale, index_label, map_key, mark_doubts
from stormtail.present.figures.maps import map_figure
from stormtail.present.figures.scales import sequential
from stormtail.present.figures.style import letter_panels, with_units


def draw(config: Config, fields: xr.Dataset, cells: xr.Dataset) -> Figure:
    geometry, index = Cells.from_dataset(cells), index_label(fields)
    titles = {"p_record": "New record"}
    if fields.attrs["has_index"]:
        titles = {
            "p_record": f"New record at the record storm's {index}",
            "p_record_plus2": f"New record at {index} = +2",
            "p_record_minus2": f"New record at {index} = −2",
        }
    figure, panels = map_figure(geometry.bounds, rows=(len(titles) + 1) // 2, columns=2)
    label = f"Probability in {fields.attrs['n_years']:,.0f} years"
    for panel, name in zip(panels, titles, strict=False):
        panel.field(geometry, fields[name], sequential((), low=0, high=1), label)
        panel.sites(config.sites)
    gap, last = fields["headroom_median"].to_numpy(), panels[-1]
    last.field(geometry, gap, bulk_scale(gap, low=0), with_units("Distance", fields.attrs["value_units"]))
    last.sites(config.sites)
    letter_panels([panel.ax for panel in panels], [*titles.values(), "From the record to its limit"])
    map_key(figure, fields, mark_doubts(last, geometry, fields, "limit_record"))
    return figure
