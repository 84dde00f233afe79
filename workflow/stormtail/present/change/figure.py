"""The map of two climates."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from stormtail.config.space import Site
from stormtail.present.figures.scales import Scale, diverging
from stormtail.present.figures.smooth_maps import lattice_figure, lattice_key, smooth_field, stepped
from stormtail.present.figures.style import letter_panels, with_units

RATIOS = (0.1, 0.2, 0.5, 0.8, 1.25, 2, 5, 10)
# The largest changes lie where tracks are few, and would leave the rest of the map in two colours.
SHOWN_SHARE = 0.95


def draw(maps: xr.Dataset, sites: Sequence[Site]) -> Figure:
    """Red is more extreme, whichever way the variable runs."""
    about, storm = maps.attrs, f"old {maps.attrs['storm_years']}-year storm"
    figure, panels = lattice_figure(maps, 2, f"{about['label']}: change from the old run to the new")
    reach = np.quantile(abs(maps["change"]).fillna(0), SHOWN_SHARE)
    colours = "RdBu_r" if about["sign"] > 0 else "RdBu"
    scale = stepped(diverging(maps["change"], reach=reach)._replace(cmap=colours), 10, True)
    ratios = Scale("RdBu_r", BoundaryNorm(RATIOS, 256))
    lon, lat = np.meshgrid(maps["lon"], maps["lat"])
    for panel, years in zip(panels, maps["years"].to_numpy(), strict=False):
        at = maps.sel(years=years).transpose("lat", "lon")
        smooth_field(panel, at["change"], scale, with_units("New less old", about["value_units"]))
        found = at["found"].to_numpy().astype(bool)
        panel.dots(lon[found], lat[found], 3.5, c="black", edgecolors="white", linewidths=0.25)
    for panel, names in zip(panels[2:], (("likelier",), ("likelier_lower", "likelier_upper")), strict=True):
        # Of an interval, the value in it that is nearest to no change.
        field = maps[names[0]].clip(min=1).clip(max=maps[names[-1]])
        smooth_field(panel, field.transpose("lat", "lon"), ratios, "Times as likely")
    for panel in panels:
        panel.sites(sites)
    titles = [f"Change in the {years:g}-year level" for years in maps["years"].to_numpy()]
    titles += [f"Chance of the {storm}", "The least change within its 95% interval"]
    letter_panels([panel.ax for panel in panels], titles)
    label = f"Change found, at a false discovery rate of {about['false_discoveries']:.0%}"
    lattice_key(figure, maps, [Line2D([], [], ls="", marker=".", color="black", label=label)])
    return figure
