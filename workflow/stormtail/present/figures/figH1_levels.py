"""Figure H1: the long-run levels of storms that pass within the radius, and their uncertainty."""

import xarray as xr
from matplotlib.figure import Figure

from stormtail.config.schema import Config
from stormtail.present.figures.field_maps import bulk_scale
from stormtail.present.figures.hazard_words import no_model_figure, within_radius
from stormtail.present.figures.scales import sequential
from stormtail.present.figures.smooth_maps import (
    MAP_YEARS,
    lattice_figure,
    lattice_key,
    smooth_field,
    stepped,
)
from stormtail.present.figures.style import letter_panels, with_units


def draw(config: Config, maps: xr.Dataset) -> Figure:
    if "reason" in maps.attrs:
        return no_model_figure("Figure H1: return levels of storms that pass near a place", maps)
    shown, units = maps.sel(radius=maps.attrs["radius_km"], years=list(MAP_YEARS)), maps.attrs["value_units"]
    level, doubt = shown["level"], (shown["level_upper"] - shown["level_lower"]) / 2
    doubt_scale = bulk_scale(doubt.to_numpy(), low=0)._replace(cmap="YlOrBr")
    rows = [
        (level, stepped(sequential(level, dark=maps.attrs["sign"]), 24), maps.attrs["label"]),
        (doubt, stepped(doubt_scale, 14), "Half of the 95% interval"),
    ]
    # The dates alone would understate an ensemble, and overstate a record with gaps.
    heading = (
        f"{maps.attrs['label']} of storms that pass {within_radius(maps)}, from "
        f"{maps.attrs['n_years']:,.0f} years of tracks "
        f"({maps.attrs['period_start']} to {maps.attrs['period_end']})"
    )
    figure, panels = lattice_figure(maps, len(rows), heading)
    for number, panel in enumerate(panels):
        row, column = divmod(number, len(MAP_YEARS))
        field, scale, label = rows[row]
        smooth_field(panel, field.isel(years=column), scale, with_units(label, units))
        panel.sites(config.sites)
    titles = [f"{years}-year level" for years in MAP_YEARS]
    titles += [f"Uncertainty of the {years}-year level" for years in MAP_YEARS]
    letter_panels([panel.ax for panel in panels], titles)
    lattice_key(figure, maps)
    return figure
