"""Fill the kernel cache."""

import time

import numpy as np

from stormtail.core.logs import PROGRESS, log
from stormtail.stats.sampler.chain import Chain
from stormtail.stats.sampler.problem import Prior, Problem


def rehearse() -> None:
    """One iteration on one exceedance, which compiles every kernel or loads it from the cache."""
    prior = Prior(np.zeros(3), np.ones(3), np.ones(3), 3.0, np.ones(3), np.ones(2), np.ones(2))
    one, first, nothing = np.ones(1), np.zeros(1, dtype=int), np.empty((1, 0))
    problem = Problem(
        0 * one, np.empty((0, 2), dtype=int), one, first, nothing, one, first, nothing, first[:0], 0, prior
    )
    Chain.start(problem, np.random.default_rng(0)).sample(1)


def compile_kernels() -> float:
    """Returns the seconds that it took."""
    log.log(PROGRESS, "Preparing the sampler's kernels, which takes about 30 s the first time")
    started = time.monotonic()
    rehearse()
    return time.monotonic() - started
