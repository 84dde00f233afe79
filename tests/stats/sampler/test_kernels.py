import re
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stormtail.stats.calibration.generate import generate, plain_deviance
from stormtail.stats.sampler import lanes
from stormtail.stats.sampler.chain import Chain
from stormtail.stats.sampler.density import at_anchor, evaluate, split, switch_field
from stormtail.stats.sampler.dynamics import transition
from stormtail.stats.sampler.elementary import exp, log
from stormtail.stats.sampler.lanes import load, store
from stormtail.stats.sampler.likelihood import log_likelihood
from stormtail.stats.sampler.metric import curvature, factorise
from stormtail.stats.sampler.problem import adjacency, anchored
from stormtail.stats.sampler.run import Run, RunLength
from stormtail.stats.sampler.solves import solve, solve_transposed
from stormtail.stats.sampler.spatial import free_numbers, precision_of
from stormtail.stats.sampler.start import highest_in_each_cell


@numba.njit
def exp_and_log(values, exps, logs):
    for start in range(0, len(values), lanes.WIDTH):
        store(exps, start, exp(load(values, start)))
        store(logs, start, log(load(exps, start)))


@pytest.mark.parametrize(("kind", "largest", "error"), [(np.float64, 700, 2e-15), (np.float32, 80, 5e-7)])
def test_exp_and_log_agree_with_numpy_and_are_vector_instructions(kind, largest, error):
    values = np.r_[np.linspace(-largest, largest, 4000), np.linspace(-1, 1, 3999), np.nan].astype(kind)
    exps, logs = np.empty((2, len(values)), kind)
    exp_and_log(values, exps, logs)
    np.testing.assert_allclose(exps, np.exp(values, dtype=float), rtol=error)
    np.testing.assert_allclose(logs[:-1], np.log(exps[:-1], dtype=float), rtol=error)
    assembly = exp_and_log.inspect_asm(exp_and_log.signatures[-1])
    assert re.search(r"divp[ds]|fdiv\.(2d|4s)|fdiv\s+v\d+\.(2d|4s)", assembly)


def compiled_deviance(problem, truth):
    target = anchored(problem, highest_in_each_cell(problem, problem.values))
    slopes = np.tile(truth["means"][: problem.n_slopes], (problem.n_cells, 1))
    parameters = at_anchor(target, np.hstack([truth["cells"][:, :3], slopes, truth["cells"][:, 3:]]))
    return -2 * log_likelihood(target.observations, parameters, np.empty_like(parameters))


@given(st.integers(0, 10_000), st.sampled_from([None, 0.0, 1e-300, 1e-12, -1e-9, 1e-5, -0.6, 0.5, 3.0]))
def test_the_likelihood_equals_the_plain_one_in_and_out_of_the_support(seed, xi):
    problem, truth = generate(np.random.default_rng(seed))
    if xi is not None:
        truth["cells"][:, 2] = xi
    assert compiled_deviance(problem, truth) == pytest.approx(
        plain_deviance(problem, truth), rel=1e-12, abs=1e-10
    )


def test_the_likelihood_is_scipys_gev_hazard():
    problem, truth = generate(np.random.default_rng(3))
    truth["means"][:], truth["cells"][:] = 0, (0.2, 0.5, 0.1, 0, 0)
    gev = stats.genextreme(-0.1, 0.2, np.exp(0.5))
    expected = np.sum(gev.logpdf(problem.values) - gev.logcdf(problem.values))
    expected += problem.node_weights.sum() * gev.logcdf(0)
    assert compiled_deviance(problem, truth) == pytest.approx(-2 * expected, abs=1e-10)


@pytest.fixture(scope="module")
def chain():
    rng = np.random.default_rng(5)
    return Run.start(generate(rng)[0], RunLength(warmup=150, draws=10), rng).finish().chain


def in_double_precision(guide):
    return guide._replace(blocks=guide.blocks.astype(float))


@pytest.mark.parametrize("xi", [0.0, 1e-4, -3e-3, 4e-3, 0.1])
def test_single_precision_steers_as_double_would(chain, xi):
    parameters = at_anchor(chain.target, chain.cells)
    parameters[:, 2] = xi
    single, double = np.empty((2, *parameters.shape))
    expected = log_likelihood(in_double_precision(chain.guide), parameters, double)
    assert log_likelihood(chain.guide, parameters, single) == pytest.approx(expected, abs=1e-3)
    np.testing.assert_allclose(single, double, atol=1e-3 * abs(double).max())


def test_a_trajectory_is_accepted_by_the_exact_energy(chain):
    position, cells = chain.position.copy(), chain.cells.copy()
    momentum = np.random.default_rng(1).standard_normal(len(position))
    before = momentum @ momentum / 2 - evaluate(chain.target, position)[0]
    rise, drift, _ = transition(
        chain.target,
        chain.guide,
        chain.metric,
        position,
        cells,
        chain.likelihood,
        momentum,
        step=chain.step / 4,
        n_steps=10,
        slack=np.inf,
    )
    assert rise == pytest.approx(
        momentum @ momentum / 2 - evaluate(chain.target, position)[0] - before, abs=1e-8
    )
    assert abs(rise - drift) > 1e-7

    # Reversed, it retraces its steps.
    transition(
        chain.target, chain.guide, chain.metric, position, cells, 0.0, -momentum, chain.step / 4, 10, np.inf
    )
    np.testing.assert_allclose(position, chain.position, atol=1e-5)


def test_a_span_too_long_for_exp_is_outside_the_support(chain):
    position = chain.position.copy()
    split(chain.target, position)[0][np.argmax(chain.target.has_anchor), 1:3] = 60, 0.1
    assert not evaluate(chain.target, position)[0] > -np.inf


@pytest.mark.parametrize("steering", [False, True])
def test_the_gradient_is_the_densitys(chain, steering):
    target = (
        chain.target._replace(observations=in_double_precision(chain.guide)) if steering else chain.target
    )
    nudges = 1e-6 * np.eye(len(chain.position))
    slopes = [
        (evaluate(target, chain.position + n)[0] - evaluate(target, chain.position - n)[0]) / 2e-6
        for n in nudges
    ]
    np.testing.assert_allclose(evaluate(target, chain.position)[1], slopes, rtol=1e-5, atol=1e-5)


def natural_parameters(chain, position):
    """Theta and the cells' coefficients, the field, the slopes and nu, phi, and T's upper triangle."""
    cells, unsheared = evaluate(chain.target, position)[2], position.copy()
    switch_field(chain.target, unsheared, cells, 1.0)
    _, field, shared = split(chain.target, unsheared)
    upper = precision_of(position)[np.triu_indices(3)]
    return np.r_[
        cells[:, [0, 1, 2, 5, 6]].ravel(),
        field.ravel(),
        shared[:4],
        chain.target.phi_unit * np.logaddexp(0, shared[4:6]),
        upper,
    ]


def textbook_density(problem, natural):
    """The paper's hierarchy from SciPy's distributions, with the auxiliary means of the field."""
    prior, n = problem.prior, problem.n_cells
    cells, field, means, phi, upper = np.split(natural, np.cumsum([5 * n, 3 * n, 4, 2]))
    cells, field, precision = (
        cells.reshape(n, 5),
        field.reshape(n, 3),
        upper[[[0, 1, 2], [1, 3, 4], [2, 4, 5]]],
    )
    pieces = np.repeat([0, 1, 2], [6, 2, 1])
    same = pieces[:, None] == pieces
    averaging = same / same.sum(axis=1)
    u = field - averaging @ field
    neighbours = adjacency(n, problem.neighbours).toarray()
    proximity = np.diag(neighbours.sum(axis=1)) - neighbours
    total = (n - 3) / 2 * np.linalg.slogdet(precision)[1] - np.trace(precision @ u.T @ proximity @ u) / 2
    total += stats.wishart(prior.wishart_df, np.diag(prior.wishart_mean / prior.wishart_df)).logpdf(precision)
    for k in range(3):
        covariance = np.eye(n) / prior.tau[k] + prior.intercept_variance[k]
        total += stats.multivariate_normal(prior.intercept_mean[k] + u[:, k], covariance).logpdf(cells[:, k])
        total -= prior.tau[k] / 2 * np.sum((averaging @ (field[:, k] - cells[:, k])) ** 2)
    total += stats.norm(0, np.sqrt(prior.slope_variance[problem.parts])).logpdf(means).sum()
    total += (
        stats.halfnorm(0, prior.phi_scale).logpdf(phi).sum()
        + stats.norm(means[2:], phi).logpdf(cells[:, 3:]).sum()
    )
    return total - plain_deviance(problem, {"cells": cells, "means": means}) / 2


def test_the_density_is_the_textbook_one_times_a_numerical_jacobian(chain):
    differences = []
    for _ in range(4):
        chain.sample(5)
        at, nudges = chain.position, 1e-6 * np.eye(len(chain.position))
        jacobian = [
            (natural_parameters(chain, at + n) - natural_parameters(chain, at - n)) / 2e-6 for n in nudges
        ]
        expected = (
            textbook_density(chain.problem, natural_parameters(chain, at)) + np.linalg.slogdet(jacobian)[1]
        )
        differences.append(evaluate(chain.target, at)[0] - expected)
    assert np.ptp(differences) < 1e-5


def test_the_two_solves_are_transposes_and_invert_the_curvature():
    rng = np.random.default_rng(2)
    problem = generate(rng)[0]
    chain = Chain.start(replace(problem, neighbours=np.vstack([problem.neighbours, [(5, 6), (0, 8)]])), rng)
    target, size = chain.target, len(chain.position)
    local = curvature(target, chain.position)
    # A stiff diagonal keeps every block positive, so that nothing is repaired.
    own = (local.own + local.own.mT) / 2 + 1e4 * np.eye(5)
    border = local.border.copy()
    border[:, -12:] = (border[:, -12:] + border[:, -12:].T) / 2 + 1e6 * np.eye(12)
    metric = factorise(target, precision_of(chain.position), local._replace(own=own, border=border))
    forward, backward = np.empty((2, size, size))
    for unit, ahead, behind in zip(np.eye(size), forward, backward, strict=True):
        solve(metric, unit, ahead)
        solve_transposed(metric, unit, behind)
    np.testing.assert_allclose(forward, backward.T, atol=1e-12)
    mass = np.linalg.inv(forward @ backward)
    neighbours = adjacency(9, chain.problem.neighbours).toarray()
    field = np.kron(np.diag(neighbours.sum(axis=1)) - neighbours, precision_of(chain.position))
    np.testing.assert_allclose(mass[45:72, 45:72], field + np.diag(np.tile(target.prior.tau, 9)), atol=1e-6)
    np.testing.assert_allclose(mass[:5, :5], own[0], atol=1e-5)
    np.testing.assert_allclose(mass[-12:], border, atol=1e-4)


def test_the_free_numbers_give_back_their_matrix():
    matrix = stats.wishart(5, np.diag([0.01, 4, 40])).rvs(random_state=1)
    np.testing.assert_allclose(precision_of(free_numbers(matrix)), matrix)
