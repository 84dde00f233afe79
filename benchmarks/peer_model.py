"""The paper's model in JAX, for NumPyro and nutpie, with U integrated out in the eigenbasis of W.

`plain` is the usual non-centred form. `tuned` gives the peers the tail coordinates of stormtail's own
sampler, which keep each cell's deepest storm inside the support. Both start at a draw from the posterior,
which spares them the search for it and keeps phi from collapsing on the way.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.flatten_util import ravel_pytree

from stormtail.stats.sampler.frame import tail_coordinates
from stormtail.stats.sampler.problem import Problem, adjacency
from stormtail.stats.sampler.run import Run, RunLength

jax.config.update("jax_enable_x64", True)
Parameters = dict[str, Any]


def _growth(xi: Any, span: Any) -> Any:
    return jnp.expm1(xi * span) / xi


class PeerModel:
    def __init__(self, problem: Problem, form: str) -> None:
        self.problem, self.tuned = problem, form == "tuned"
        run = Run.start(problem, RunLength(draws=1), np.random.default_rng(1)).finish()
        self.target = run.chain.target
        neighbours = adjacency(problem.n_cells, problem.neighbours).toarray()
        values, self.basis = np.linalg.eigh(np.diag(neighbours.sum(axis=1)) - neighbours)
        self.roughness = np.r_[0, 1 / values[1:]]
        self.anchored = self.target.has_anchor
        start, self.unravel = ravel_pytree(self._coordinates(run))
        # nutpie refuses a start where any slope is exactly zero.
        self.start = start + 1e-6 * np.random.default_rng(1).normal(size=len(start))

    def _coordinates(self, run: Run) -> Parameters:
        prior, cells = self.problem.prior, run.chain.cells
        draw = {name: values[0] for name, values in run.draws.items()}
        factor = (
            np.linalg.cholesky(draw["precision"]) / np.sqrt(prior.wishart_mean / prior.wishart_df)[:, None]
        )
        factor[np.diag_indices(3)] = np.log(np.diag(factor))
        start = {"T": factor[np.tril_indices(3)], "means": draw["means"], "log_phi": np.log(draw["phi"][0])}
        start |= {"intercepts": draw["intercepts"], "effects": (cells[:, 5] - draw["means"][2]) / draw["phi"]}
        if self.tuned:
            tail = tail_coordinates(self.target, cells)
            return {**start, "cells": np.where(self.anchored[:, None], tail, cells[:, :3])}
        spread, turn = self._spread(draw["precision"])
        whitened = self.basis.T @ (cells[:, :3] - draw["intercepts"]) * np.sqrt(prior.tau)
        return {**start, "cells": (whitened @ turn / spread) @ turn.T}

    def _precision(self, free: Any) -> tuple[Any, Any]:
        """T from its Bartlett factor, and the factor's log density."""
        prior = self.problem.prior
        factor = jnp.zeros((3, 3)).at[np.tril_indices(3)].set(free)
        log_diagonal = jnp.diag(factor)
        factor = factor.at[np.diag_indices(3)].set(jnp.exp(log_diagonal))
        root = np.sqrt(prior.wishart_mean / prior.wishart_df)[:, None] * factor
        return root @ root.T, (prior.wishart_df - np.arange(3)) @ log_diagonal - 0.5 * jnp.sum(factor**2)

    def _spread(self, precision: Any) -> tuple[Any, Any]:
        """The s.d. of each mode of sqrt(tau) theta along the eigenvectors that are returned with it."""
        root = np.sqrt(self.problem.prior.tau)
        values, turn = jnp.linalg.eigh(precision / np.outer(root, root))
        return jnp.sqrt(1 + self.roughness[:, None] / values), turn

    def _theta(self, free: Parameters, coefficients: Any, precision: Any) -> tuple[Any, Any]:
        (spread, turn), root = self._spread(precision), np.sqrt(self.problem.prior.tau)
        if not self.tuned:
            modes = (free["cells"] @ turn * spread) @ turn.T / root
            return free["intercepts"] + self.basis @ modes, -0.5 * jnp.sum(free["cells"] ** 2)
        used = np.flatnonzero(self.anchored)
        log_rate, log_span, xi = free["cells"][used].T
        scale = self.target.anchor_excess[used] / _growth(xi, jnp.exp(log_span))
        shift = coefficients[used] * self.target.anchor_covariates[used]
        mu = self.target.thresholds[used] + scale * _growth(xi, log_rate) - shift[:, 0] - shift[:, 2]
        theta = (
            free["cells"]
            .at[used]
            .set(jnp.stack([mu, jnp.log(scale) + xi * log_rate - shift[:, 1], xi], axis=1))
        )
        standard = self.basis.T @ (theta - free["intercepts"]) * root @ turn / spread
        jacobian = jnp.sum(2 * jnp.log(scale) + log_span + xi * jnp.exp(log_span))
        return theta, jacobian - 0.5 * jnp.sum(standard**2) - jnp.sum(jnp.log(spread))

    def _unpack(self, position: Any) -> tuple[Any, Any, Any]:
        """Table 1 but for the deviance, each cell's parameters, and the log prior."""
        free, prior = self.unravel(position), self.problem.prior
        phi, (precision, density) = jnp.exp(free["log_phi"]), self._precision(free["T"])
        coefficients = jnp.tile(free["means"], (self.problem.n_cells, 1)).at[:, 2].add(phi * free["effects"])
        theta, theta_density = self._theta(free, coefficients, precision)
        density += theta_density - 0.5 * jnp.sum(free["effects"] ** 2)
        density -= 0.5 * jnp.sum(free["means"] ** 2 / prior.slope_variance[self.problem.parts])
        density -= 0.5 * jnp.sum((free["intercepts"] - prior.intercept_mean) ** 2 / prior.intercept_variance)
        table = jnp.concatenate([phi[None] ** 2, free["means"], free["intercepts"], jnp.diag(precision)])
        return table, jnp.hstack([theta, coefficients]), density

    def _log_likelihood(self, cells: Any) -> Any:
        def reduced(levels: Any, where: Any, covariates: Any) -> tuple[Any, Any, Any, Any]:
            mu, log_sigma, xi, in_mu, in_sigma, effect = cells[where].T
            log_sigma += in_sigma * covariates[:, 1]
            product = (
                xi
                * (levels - mu - in_mu * covariates[:, 0] - effect * covariates[:, 2])
                * jnp.exp(-log_sigma)
            )
            return jnp.log1p(jnp.where(product > -1, product, 0)) / xi, product > -1, log_sigma, xi

        problem = self.problem
        variate, inside, log_sigma, xi = reduced(
            problem.values, problem.value_cells, problem.value_covariates
        )
        events = jnp.sum(jnp.where(inside, -log_sigma - (1 + xi) * variate, -jnp.inf))
        variate, inside, _, xi = reduced(
            problem.thresholds[problem.node_cells], problem.node_cells, problem.node_covariates
        )
        return events - problem.node_weights @ jnp.where(
            inside, jnp.exp(-variate), jnp.where(xi < 0, 0, jnp.inf)
        )

    def log_density(self, position: Any) -> Any:
        _, cells, density = self._unpack(position)
        return density + self._log_likelihood(cells)

    def report(self, positions: Any) -> tuple[Any, Any]:
        """Table 1 and the cells' own parameters, for each draw."""
        table, cells, _ = jax.jit(jax.vmap(self._unpack))(positions)
        deviance = -2 * jax.lax.map(self._log_likelihood, cells)
        return np.column_stack([table, deviance]), np.asarray(cells)[..., [0, 1, 2, 5]]
