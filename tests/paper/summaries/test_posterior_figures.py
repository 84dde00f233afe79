"""Figures 5 to 12 have their panels, and say what they cannot show."""

from functools import cache
from importlib import import_module
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import xarray as xr

from paper.summaries.known_truth import PRESSURE, SITES, WIND, world
from stormtail.config.schema import Config
from stormtail.core.files import read_netcdf, write_netcdf
from stormtail.paper.summaries.checks import predictive_checks
from stormtail.paper.summaries.fields import cell_fields
from stormtail.paper.summaries.sites import site_summary
from stormtail.present.figures.style import use_style

INPUTS = {
    "fig05_traces": ["sites"],
    "fig06_grid_sweep": ["sweep"],
    "fig07_parameters": ["fields", "cells"],
    "fig08_limits": ["fields", "cells"],
    "fig09_return_levels": ["sites"],
    "fig10_records": ["fields", "cells"],
    "fig11_maxima": ["checks"],
    "fig12_pit": ["sites"],
}


def sweep(sites, level):
    """With a wild stationary fit that did not converge, and a cell too sparse on the finest grid."""
    median = np.full((2, 3, len(sites)), level)
    median[:, 2, 0] = np.nan
    fits = {"median": median, "mean": median + 1, "lower": median - 5, "upper": median + 9}
    fits["mean"][0, 1, 0], fits["upper"][0, 1, 0] = np.inf, 1e9
    fits["converged"] = fits["upper"] < 1e9
    return xr.Dataset(
        {name: (("model", "grid", "site"), values) for name, values in fits.items()},
        coords={"model": ["stationary", "spatial"], "grid": list("abc"), "site": [s.name for s in sites]},
    ).assign(cells=("grid", [6, 24, 54]), deepest=(("grid", "site"), np.full((3, len(sites)), level - 3)))


@cache
def study(kind):
    """`paper` has an index and three sites; `wind` no index and one site; `many` seven sites."""
    variable = WIND if kind == "wind" else PRESSURE
    more = [SITES[0].model_copy(update={"name": f"Site {n}", "lon": 158 + 9 * n}) for n in range(4)]
    sites = {"paper": SITES, "wind": SITES[:1], "many": SITES + more}[kind]
    posterior, observed = world(variable, index=kind != "wind", draws=50)
    posterior.draws["theta_xi"][:, :, 2] += 0.25  # probably unbounded, and implausible if not
    inputs = {
        "fields": cell_fields(posterior, observed, variable),
        "cells": observed.cells,
        "sites": site_summary(posterior, observed, variable, sites),
        "checks": predictive_checks(posterior, observed, variable, "nadirs"),
        "sweep": sweep(sites, 90.0 if kind == "wind" else -950.0),
    }
    with TemporaryDirectory() as folder:  # a file changes the types of attributes
        for name, dataset in inputs.items():
            write_netcdf(dataset, f"{folder}/{name}.nc")
            inputs[name] = read_netcdf(f"{folder}/{name}.nc")
    return Config.model_construct(variable=variable, sites=sites), inputs


def drawn(name, kind):
    config, inputs = study(kind)
    use_style(config.style)
    return import_module(f"stormtail.present.figures.{name}").draw(
        config, **{key: inputs[key] for key in INPUTS[name]}
    )


@pytest.mark.parametrize(
    ("name", "kind", "panels", "words"),
    [
        ("fig05_traces", "paper", 2, ["=East cell", "off the scale"]),
        ("fig05_traces", "wind", 2, ["$a_b$ cell"]),
        ("fig06_grid_sweep", "paper", 6, ["Mean off the scale", "Not converged", "Too few storms", "hPa"]),
        ("fig07_parameters", "paper", 8, ["SAM effect", "Fall in μ"]),
        ("fig07_parameters", "wind", 6, ["no climate index", "m/s"]),
        ("fig08_limits", "paper", 4, ["Lower limit at SAM = +2", "Implausible", "Probably no limit"]),
        ("fig08_limits", "wind", 1, ["Upper limit", "no climate index"]),
        ("fig09_return_levels", "many", 14, ["too few storms to fit (3)", "SAM = −2", "Probably no limit"]),
        ("fig09_return_levels", "wind", 1, ["no climate index"]),
        ("fig10_records", "paper", 4, ["Probability in 30 years"]),
        ("fig10_records", "wind", 2, ["no climate index"]),
        ("fig11_maxima", "wind", 2, ["Highest of 30 years", "Short of it, not shown"]),
        ("fig12_pit", "paper", 3, ["too few storms to fit (3)", "n = 36"]),
    ],
)
def test_panels_and_words(name, kind, panels, words):
    figure = drawn(name, kind)
    texts = [
        " ".join(artist.get_text().split()) for artist in figure.findobj(lambda a: hasattr(a, "get_text"))
    ]
    assert sum(ax.get_title("left").startswith("(") for ax in figure.axes) == panels
    assert [word for word in words if not any(word in text for text in texts)] == []


def test_a_wild_fit_leaves_the_sweep_readable_with_the_extreme_end_up():
    bottom, top = drawn("fig06_grid_sweep", "paper").axes[0].get_ylim()
    assert 900 < top < 941 < 955 < bottom < 1000
