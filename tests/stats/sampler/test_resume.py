import numpy as np

from stormtail.core.files import read_npz, write_npz
from stormtail.stats.calibration.generate import generate
from stormtail.stats.sampler.run import Run, RunLength


def test_a_run_restored_after_every_piece_gives_the_same_draws(tmp_path):
    problem, length = generate(np.random.default_rng(1))[0], RunLength(warmup=100, global_ess=50, thin=2)
    unbroken = Run.start(problem, length, np.random.default_rng(2)).finish()
    run = Run.start(problem, length, np.random.default_rng(2))
    while not run.finished:
        run.advance()
        write_npz(run.state(), tmp_path / "state")
        run = Run.resume(problem, length, read_npz(tmp_path / "state"))
    np.testing.assert_equal(run.draws, unbroken.draws)
    np.testing.assert_equal(run.warmup_deviance, unbroken.warmup_deviance)
