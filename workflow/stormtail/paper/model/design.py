"""A model's terms and data, as the arrays that the sampler takes."""

import numpy as np
from numpy.typing import NDArray

from stormtail.config.terms import PARTS, Terms
from stormtail.paper.model.data import FitData
from stormtail.paper.model.nodes import Points, event_points, integral_points
from stormtail.stats.sampler.problem import Prior, Problem


def covariate_matrix(data: FitData, terms: Terms, points: Points) -> NDArray:
    columns = [data.standardisation.covariate(term.name, points.lon, points.lat) for term in terms.slopes]
    columns += [points.indices[term.name] for term in terms.effects]
    return np.reshape(columns, (len(columns), len(points.cells))).T.astype(float)


def build_problem(data: FitData, terms: Terms, prior: Prior, integral: str = "nadirs") -> Problem:
    exceedances, nodes = event_points(data, data.exceeds), integral_points(data, terms, integral)
    return Problem(
        thresholds=np.where(data.fitted, data.thresholds, np.nan),
        neighbours=data.cells.neighbours,
        values=data.depth[data.exceeds],
        value_cells=exceedances.cells,
        value_covariates=covariate_matrix(data, terms, exceedances),
        node_weights=nodes.weights,
        node_cells=nodes.cells,
        node_covariates=covariate_matrix(data, terms, nodes),
        parts=np.array([PARTS.index(term.part) for term in terms.slopes + terms.effects], dtype=np.int64),
        n_slopes=len(terms.slopes),
        prior=prior,
    )
