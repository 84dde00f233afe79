"""The likelihood kernel against NumPy, and how an iteration's cost grows with the nadirs and the cells.

python benchmarks/sampler.py results/era5
python benchmarks/sampler.py results/era5 --tiles 5 8    one large grid, of 5 by 8 copies of ERA5's
"""

import argparse
import os
import re
import resource
import time
import timeit
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numba
import numpy as np
from numpy.typing import NDArray
from study import paper_problem

from stormtail.config.inference import Mcmc
from stormtail.stats.calibration.generate import draw_data
from stormtail.stats.sampler.chain import Chain
from stormtail.stats.sampler.density import at_anchor
from stormtail.stats.sampler.likelihood import log_likelihood
from stormtail.stats.sampler.mixing import effective_size
from stormtail.stats.sampler.problem import Problem
from stormtail.stats.sampler.run import Run, RunLength, global_draws

COLUMNS, ROWS = 15, 10
DRAWS = 3000


def microseconds(*calls: Callable[[], object]) -> NDArray:
    """The best of many short rounds, taken in turn so that a slow spell of the machine meets every call."""
    rounds = [[timeit.timeit(call, timer=time.process_time, number=50) for call in calls] for _ in range(100)]
    return 1e6 / 50 * np.min(rounds, axis=0)


def numpy_pass(problem: Problem, cells: NDArray) -> Callable[[], float]:
    """The value alone, in the fewest whole-array steps."""
    n_values = len(problem.values)
    where = np.r_[problem.value_cells, problem.node_cells]
    levels = np.r_[problem.values, problem.thresholds[problem.node_cells]]
    lat, _, nao = np.vstack([problem.value_covariates, problem.node_covariates]).T.copy()
    mu, log_sigma, xi, in_mu, in_sigma, effect = cells.T.copy()

    def call() -> float:
        shape, log_scale = xi[where], log_sigma[where] + in_sigma[0] * lat
        product = shape * (levels - mu[where] - in_mu[0] * lat - effect[where] * nao) * np.exp(-log_scale)
        reduced = np.log1p(np.maximum(product, -1)) / shape
        events = np.sum(log_scale[:n_values] + (1 + shape[:n_values]) * reduced[:n_values])
        return -events - problem.node_weights @ np.exp(-reduced[n_values:])

    return call


def kernel_speed(chain: Chain) -> None:
    parameters = at_anchor(chain.target, chain.cells)
    arguments = (chain.target.observations, parameters, np.empty_like(parameters))
    plain = numpy_pass(chain.problem, chain.cells)
    with np.errstate(divide="ignore"):
        ours, theirs = microseconds(lambda: log_likelihood(*arguments), plain)
        difference = abs(log_likelihood(*arguments) - plain())
    # A kernel loaded from the cache has no assembly to show.
    fresh = numba.njit(error_model="numpy")(log_likelihood.py_func)
    fresh(*arguments)
    packed = re.findall(r"\bv?(?:fn?m\w+|mul|add|sub|div)pd\b|\.2d\b", fresh.inspect_asm(fresh.signatures[0]))
    print(f"Likelihood with its gradient: {ours:.0f} us, in {len(packed)} vector instructions")
    print(
        f"NumPy, value alone: {theirs:.0f} us, {theirs / ours:.1f} times as long; difference {difference:.1e}"
    )


def enlarged(problem: Problem, truth: dict[str, NDArray], years: float, across: int, up: int) -> Problem:
    """Data drawn from `truth` for `years` times a cell's nadirs, on the grid mirrored `across` by `up`."""
    column, row = (
        np.concatenate([np.arange(size)[:: (-1) ** k] for k in range(times)])
        for size, times in ((COLUMNS, across), (ROWS, up))
    )
    source = (row[:, None] * COLUMNS + column).ravel()
    number = np.arange(len(source)).reshape(len(row), -1)
    pairs = [(number[:, :-1], number[:, 1:]), (number[:-1], number[1:])]
    nodes = [np.flatnonzero(problem.node_cells == cell) for cell in source]
    nodes = [np.resize(own, round(years * len(own))) for own in nodes]
    larger = replace(
        problem,
        thresholds=problem.thresholds[source],
        neighbours=np.vstack([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs]),
        node_cells=np.arange(len(source)).repeat([len(own) for own in nodes]),
        node_weights=problem.node_weights[np.concatenate(nodes)],
        node_covariates=problem.node_covariates[np.concatenate(nodes)],
    )
    return draw_data(larger, {**truth, "cells": truth["cells"][source]}, np.random.default_rng(1))


def cost(problem: Problem) -> tuple[float, float, float, float]:
    """Milliseconds and steps per iteration, peak megabytes, and the least effective size per iteration."""
    tracemalloc.start()
    chain = Run.start(problem, RunLength(draws=20), np.random.default_rng(1)).finish().chain
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    started = time.process_time()
    draws = chain.sample(DRAWS)
    milliseconds = 1000 * (time.process_time() - started) / DRAWS
    return milliseconds, draws["n_steps"].mean(), megabytes, effective_size(global_draws(draws)).min() / DRAWS


def large_grid(problem: Problem, iterations: int) -> None:
    """With the default warm-up."""
    length, started = RunLength(Mcmc().full_warmup(problem.n_cells), 2, iterations // 2), time.process_time()
    run = Run.start(problem, length, np.random.default_rng(1))
    while len(run.warmup_deviance) < length.warmup:
        run.advance()
        seconds, done = time.process_time() - started, len(run.warmup_deviance)
        print(f"{done} iterations: step {run.chain.step:.3f}, {seconds:.0f} CPU s", flush=True)
    started, draws = time.process_time(), run.finish().draws
    size, r_hat = run.mixing()
    print(
        f"{problem.n_cells} cells: {1000 * (time.process_time() - started) / iterations:.0f} ms and "
        f"{draws['n_steps'].mean():.0f} steps per iteration, "
        f"{np.exp(-draws['energy_error'].clip(min=0)).mean():.0%} accepted, "
        f"{size.min() / iterations:.3f} effective draws per iteration, R-hat {r_hat.max():.2f}, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path, help="the folder of a finished era5 study")
    parser.add_argument("--tiles", type=int, nargs=2, metavar=("ACROSS", "UP"))
    parser.add_argument("--iterations", type=int, default=1000, help="after the warm-up, with --tiles")
    options = parser.parse_args()
    results = options.results
    problem = paper_problem(results)
    run = Run.start(problem, RunLength(draws=10), np.random.default_rng(1)).finish()
    truth = {name: values[-1].astype(float) for name, values in run.draws.items()}
    if options.tiles:
        large_grid(enlarged(problem, truth, 1, *options.tiles), options.iterations)
        return
    kernel_speed(run.chain)
    sizes = {"10 x nadirs": (10, 1, 1), "10 x cells": (0.1, 2, 5), "10 x cells and nadirs": (1, 2, 5)}
    problems = {"ERA5": problem, "ERA5 on 10 x cells": paper_problem(results, 50, 30)}
    problems |= {f"Simulated, {name}": enlarged(problem, truth, *size) for name, size in sizes.items()}
    base = None
    for name, larger in problems.items():
        measured = cost(larger)
        base = base or measured
        time_ms, steps, megabytes, mixing = measured
        print(
            f"{name}: {time_ms:.2f} ms per iteration ({time_ms / base[0]:.1f} times), {steps:.0f} steps, "
            f"{megabytes:.0f} MB ({megabytes / base[2]:.1f} times), "
            f"{mixing:.2f} effective draws per iteration"
        )


if __name__ == "__main__":
    main()
