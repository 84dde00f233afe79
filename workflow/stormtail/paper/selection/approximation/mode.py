"""A first guess at the posterior: its mode and curvature, with T and phi held at typical values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stormtail.paper.selection.approximation.gaussian import Gaussian
from stormtail.stats.sampler.density import evaluate, split
from stormtail.stats.sampler.frame import per_deviation, phi_of, recentre
from stormtail.stats.sampler.metric import curvature
from stormtail.stats.sampler.problem import Problem, Target, anchored
from stormtail.stats.sampler.spatial import N_PRECISION, free_numbers
from stormtail.stats.sampler.start import dispersed_start, highest_in_each_cell, nearest_to_end_point

MOST_STEPS = 30
# After this many steps the coefficients are near enough to choose the anchors by.
STEPS_BEFORE_ANCHORS = 2
# Of the squared Newton step in posterior standard deviations, for each cell.
TOLERANCE = 0.05
# A longer step in a tail coordinate can improve the whole, yet strand its cell beside an end point.
LONGEST_MOVE = 1.0
# About the spread of an effect that the data could just detect, in `Target.phi_unit`.
FIRST_PHI = 8.0


class Mode(NamedTuple):
    target: Target
    cells: NDArray  # theta and the coefficients
    means: NDArray
    phi: NDArray
    # Of each cell's tail coordinates and its effects' coefficients.
    centre: NDArray
    covariance: NDArray


def _uphill(target: Target, position: NDArray, density: float, step: NDArray) -> NDArray:
    longest = abs(split(target, step)[0][target.has_anchor, :3]).max(initial=LONGEST_MOVE)
    trials = (position + share * LONGEST_MOVE / longest * step for share in 0.5 ** np.arange(30))
    return next((trial for trial in trials if evaluate(target, trial)[0] > density), position)


def find_mode(problem: Problem) -> Mode:
    """By Newton's method. It only places the points of the cells' integrals, so it need not be exact."""
    target = anchored(problem, highest_in_each_cell(problem, problem.values))
    position = dispersed_start(problem, target, np.random.default_rng(0), spread=0.0)
    held, precision = problem.n_effects + N_PRECISION, np.diag(problem.prior.wishart_mean)
    position[-held:] = np.r_[np.full(problem.n_effects, FIRST_PHI), free_numbers(precision)]
    for count in range(MOST_STEPS):
        cells, new = evaluate(target, position)[2], target
        if count == STEPS_BEFORE_ANCHORS:
            new = anchored(problem, nearest_to_end_point(problem, cells[None]))
        target = recentre(target, new, [(position, cells)])
        density, gradient, _ = evaluate(target, position)
        gaussian = Gaussian(target, precision, curvature(target, position, held))
        step = gaussian.newton_step(gradient)
        if count >= STEPS_BEFORE_ANCHORS and step @ gradient < TOLERANCE * problem.n_cells:
            break
        position = _uphill(target, position, density, step)
    (own, _, shared), cells = split(target, position), evaluate(target, position)[2]
    phi = phi_of(target, shared[len(problem.parts) : -N_PRECISION])
    units = np.column_stack([np.ones((problem.n_cells, 3)), per_deviation(target, phi)])
    centre = np.column_stack([own[:, :3], cells[:, 3 + problem.n_slopes :]])
    covariance = gaussian.own_given_means * units[:, :, None] * units[:, None]
    return Mode(target, cells, shared[: len(problem.parts)], phi, centre, covariance)
