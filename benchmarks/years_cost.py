"""The CPU time and the memory of `stormtail events`, under release 2 and under this checkout in turn.

    python benchmarks/years_cost.py RESULTS [RESULTS ...] [--years 10000] [--radius-at LON LAT]

For Linux. RESULTS is a study's folder, such as results/era5. Both export it, in this Python.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE_2 = "565168c"
CASES = ["-o years.nc", "-o years.csv", "-o years.nc --beyond 950"]


def cost(checkout: Path, scratch: Path, words: list[str]) -> tuple[float, float]:
    """CPU seconds and peak MB."""
    job = subprocess.Popen(
        [sys.executable, "-m", "stormtail", "events", *words],
        cwd=scratch,
        env=os.environ | {"PYTHONPATH": str(checkout / "workflow")},
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(job.pid, 0)
    if status:
        sys.exit(f"stormtail events {' '.join(words)} failed in {checkout}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", nargs="+", type=Path)
    parser.add_argument("--years", default="10000")
    parser.add_argument("--radius-at", nargs=2, default=["-70", "38"], help="the middle of a 300 km circle")
    options = parser.parse_args()
    circle = "-o years.nc --lon {} --lat {} --radius 300".format(*options.radius_at)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        old = scratch / "release_2"
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, old], check=True)
        subprocess.run(["git", "checkout", "-q", RELEASE_2], cwd=old, check=True)
        for results in options.results:
            for case in [*CASES, circle]:
                costs = []
                for checkout in (ROOT,) if case == circle else (ROOT, old):
                    words = [str(results.resolve()), *case.split(), "--years"]
                    # One year first, to compile the kernels.
                    cost(checkout, scratch, [*words, "1"])
                    costs.append(cost(checkout, scratch, [*words, options.years]))
                (seconds, megabytes), *before = costs
                then = "".join(
                    f"; release 2 {s:.1f} s, {mb:.0f} MB; ratio {seconds / s:.2f}" for s, mb in before
                )
                print(f"{results.name} {case}: {seconds:.1f} s, {megabytes:.0f} MB{then}", flush=True)


if __name__ == "__main__":
    main()
