"""Time and peak memory of `stormtail nadirs` on made-up hourly tracks, in one file and in one per year.

Run `python benchmarks/reading.py [YEARS ...]`. 42 years are ERA5's size, and 420 make 11 million points.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from stormtail.inputs.reading.calendars import format_times

TRACKS, POINTS = 440, 60
HEADER = "track_id,time,lon,lat,pressure (hPa),wind (m/s)\n"
COMMAND = (
    "import argparse; from stormtail.interface.commands import nadirs; parser = argparse.ArgumentParser(); "
    "nadirs.add_arguments(parser); nadirs.run(parser.parse_args())"
)


def one_year() -> str:
    """A year of rows, with YYYY in place of the year."""
    random = np.random.default_rng(1)
    hours = random.integers(0, 8760 - POINTS, (TRACKS, 1)) + np.arange(POINTS)
    times = format_times(hours * 3600)
    starts = random.uniform([-90, 35, 960, 15], [0, 65, 1010, 30], (TRACKS, 1, 4))
    values = starts + random.normal(0, 0.2, (TRACKS, POINTS, 4)).cumsum(axis=1)
    return "".join(
        f"YYYY-{track},YYYY{time[4:]},{lon:.4f},{lat:.4f},{pressure:.3f},{wind:.2f}\n"
        for track in range(TRACKS)
        for time, (lon, lat, pressure, wind) in zip(times[track], values[track], strict=True)
    )


def write(folder: Path, years: int, together: bool) -> None:
    rows = one_year()
    for year in range(2000, 2000 + years):
        with (folder / ("all.csv" if together else f"{year}.csv")).open("a") as file:
            file.write(("" if file.tell() else HEADER) + rows.replace("YYYY", str(year)))


def measure(folder: Path, nadirs: int) -> tuple[float, float]:
    """CPU seconds and peak megabytes of a fresh process."""
    words = [sys.executable, "-c", COMMAND, str(folder)]
    with tempfile.TemporaryFile("w+") as messages:
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=messages) as process:
            printed = sum(1 for _ in process.stdout or []) - 1
            _, status, usage = os.wait4(process.pid, 0)
        if status or printed != nadirs:
            messages.seek(0)
            raise SystemExit(f"Expected {nadirs} nadirs and got {printed}:\n{messages.read()[-2000:]}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("years", nargs="*", type=int, default=[42, 420])
    print("points\tfiles\tcpu_seconds\tpeak_mb")
    for years in parser.parse_args().years:
        for together in (True, False):
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder), years, together)
                seconds, megabytes = measure(Path(folder), years * TRACKS)
            print(
                f"{years * TRACKS * POINTS}\t{1 if together else years}\t{seconds:.1f}\t{megabytes:.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
