"""DIC from a Gaussian approximation around the posterior mode, to screen thousands of models."""

import numpy as np
from numpy.typing import NDArray

from stormtail.stats.sampler.density import evaluate, log_density, split
from stormtail.stats.sampler.frame import recentre
from stormtail.stats.sampler.metric import Curvature, curvature, factorise
from stormtail.stats.sampler.problem import Problem, Target, anchored
from stormtail.stats.sampler.solves import Metric, solve, solve_transposed
from stormtail.stats.sampler.spatial import N_PRECISION, free_numbers, precision_of
from stormtail.stats.sampler.start import dispersed_start, highest_in_each_cell

MAX_STEPS = 60
TOLERANCE = 1e-3
# A longer step in a tail coordinate can improve the whole, yet strand its cell beside an end point.
LONGEST_MOVE = 1.0


def _holding(target: Target, position: NDArray, local: Curvature, held: int) -> Metric:
    border = local.border.copy()
    border[-held:], border[:, -held:] = 0, 0
    border[-held:, -held:] = np.eye(held)
    return factorise(target, precision_of(position), local._replace(border=border))


def _mode(target: Target, position: NDArray, held: int) -> tuple[Target, NDArray, Curvature, Metric] | None:
    """Newton's method with halved steps. The last `held` coordinates do not move."""
    whitened, step = np.empty_like(position), np.empty_like(position)
    for _ in range(MAX_STEPS):
        target = recentre(target, target, [(position, evaluate(target, position)[2])])
        density, gradient, _ = evaluate(target, position)
        gradient[-held:] = 0
        local = curvature(target, position, held=held)
        if not all(np.isfinite(block).all() for block in local):
            return None
        metric = _holding(target, position, local, held)
        solve(metric, gradient, whitened)
        if whitened @ whitened < TOLERANCE:
            return target, position, local, metric
        solve_transposed(metric, whitened, step)
        step *= min(1.0, LONGEST_MOVE / abs(split(target, step)[0][target.has_anchor, :3]).max())
        trials = (position + share * step for share in 0.5 ** np.arange(30))
        better = next((trial for trial in trials if evaluate(target, trial)[0] > density), None)
        if better is None:
            return None
        position = better
    return None


def _effective_parameters(
    target: Target, position: NDArray, local: Curvature, metric: Metric, held: int
) -> float:
    """The trace of the likelihood's curvature times the covariance, summed over the covariance's root."""
    prior_only = curvature(target.without_data(), position, held=held)
    own, border = local.own - prior_only.own, local.border - prior_only.border
    n_globals, size = border.shape
    unit, column, trace = np.zeros(size), np.empty(size), 0.0
    columns = np.empty((256, size))
    for start in range(0, size - held, len(columns)):
        count = min(len(columns), size - held - start)
        for i in range(count):
            unit[start + i] = 1
            solve_transposed(metric, unit, column)
            unit[start + i], columns[i] = 0, column
        cells = (
            columns[:count, : own.shape[0] * own.shape[1]].reshape(count, *own.shape[:2]).transpose(1, 0, 2)
        )
        shared = columns[:count, -n_globals:]
        trace += np.sum((cells @ own) * cells)
        trace += np.sum(shared * (2 * columns[:count] @ border.T - shared @ border[:, -n_globals:].T))
    return float(trace)


def laplace_dic(problem: Problem, precision: NDArray, scale_phi: NDArray) -> float:
    """NaN if no mode is found.

    The joint modes of T, and of phi for effects on the log scale, are far from their posteriors. So these
    are held where a pilot chain puts them. They are the last coordinates.
    """
    target = anchored(problem, highest_in_each_cell(problem, problem.values))
    position = dispersed_start(problem, target, np.random.default_rng(0), spread=0.0)
    held, units = N_PRECISION + len(scale_phi), target.phi_unit[problem.n_effects - len(scale_phi) :]
    position[-held:] = np.r_[np.log(np.expm1(scale_phi / units)), free_numbers(precision)]
    try:
        found = _mode(target, position, held)
    except np.linalg.LinAlgError:
        found = None
    if found is None:
        return np.nan
    target, position, local, metric = found
    _, gradient, cells = evaluate(target, position)
    deviance = -2 * log_density(target, target.observations, position, gradient, cells)[1]
    return deviance + 2 * _effective_parameters(target, position, local, metric, held)
