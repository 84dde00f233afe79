"""Have Snakemake's local jobs forked by `job_server`, which saves each of them a second or two of imports."""

import atexit
import json
import os
import socket
import subprocess
import sys
from contextlib import nullcontext
from functools import cache
from pathlib import Path

from snakemake.benchmark import benchmarked
from snakemake.script import PythonScript

from stormtail.interface.running.job_server import send

_SERVE = "import sys; from stormtail.interface.running.job_server import serve; serve(int(sys.argv[1]))"
# As Snakemake sets them for a job of one thread. The libraries read them when they are imported.
_ONE_THREAD = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")},
    "VECLIB_MAXIMUM_THREADS": "1",
}


def _can_fork(job: PythonScript) -> bool:
    elsewhere = job.conda_env or job.container_img or job.env_modules or job.shadow_dir
    return job.is_local and job.threads == 1 and not elsewhere


def _environment(job: PythonScript) -> dict[str, str]:
    folder = job.resources.get("tmpdir")
    temporary = dict.fromkeys(("TMPDIR", "TMP", "TEMPDIR", "TEMP"), folder) if folder else {}
    return {**os.environ, **_ONE_THREAD, **temporary}


class Client:
    def __init__(self) -> None:
        self.requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self.server = subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE, str(theirs.fileno())],
                env=os.environ | _ONE_THREAD,
                pass_fds=[theirs.fileno()],
            )

    def close(self) -> None:
        self.server.kill()
        self.server.wait()
        self.requests.close()

    def run(self, job: PythonScript, file: str) -> None:
        """Raises what Snakemake raises for a script that fails."""
        line, theirs = socket.socketpair()
        request = {"script": job.local_path, "needs_kernels": job.input.get("kernels") is not None}
        with theirs:
            socket.send_fds(self.requests, [json.dumps(request).encode()], [theirs.fileno()])
        record, end = job.bench_record, {}
        with line, line.makefile("rb") as answers:
            if started := answers.readline():
                with benchmarked(json.loads(started)["pid"], record) if record else nullcontext():
                    send(line, file=file, folder=str(Path.cwd()), environment=_environment(job))
                    end = json.loads(answers.readline() or "{}")
        # No status means that the server died, as it does at Ctrl-C.
        if status := end.get("status", 1):
            raise subprocess.CalledProcessError(status, file)
        if record:
            # Snakemake looks twice a second, and would miss most of a short job.
            record.cpu_time, record.max_rss = end["cpu_seconds"], end["peak_mb"]
            record.cpu_usage = 100 * end["cpu_seconds"]


@cache
def fork_jobs() -> None:
    """Only on Linux: the system libraries of macOS do not survive a fork."""
    if sys.platform != "linux" or os.environ.get("STORMTAIL_FORK") == "0":
        return
    client, start_afresh = Client(), PythonScript.execute_script
    atexit.register(client.close)

    def execute_script(job: PythonScript, fname: str, edit: bool = False) -> None:
        if _can_fork(job) and client.server.poll() is None:
            client.run(job, fname)
        else:
            start_afresh(job, fname, edit)

    PythonScript.execute_script = execute_script  # type: ignore[method-assign,assignment]
