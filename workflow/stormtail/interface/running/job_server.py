"""A process that imports each library once, and forks a run's jobs. `forking` is its client.

It runs no job itself, so each job starts from the same clean state, in a process of its own.
"""

import ast
import json
import os
import runpy
import signal
import socket
import sys
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from stormtail.core.garbage import collect_seldom

# What a library would import only at its first use, and so again in every job.
_COMPANIONS = {
    "stormtail.core.files": ["snakemake.iocontainers", "snakemake.logging"],
    "stormtail.paper.model.data": ["netCDF4", "numpy.fft"],
    "stormtail.paper.model.nodes": ["scipy.linalg"],
    "stormtail.hazard.fit.tail": ["scipy.special"],
    "xarray": ["netCDF4"],
    "matplotlib": [
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_pdf",
        "cartopy.mpl.geoaxes",
    ],
}


def send(line: socket.socket, **message: object) -> None:
    line.sendall(json.dumps(message).encode() + b"\n")


@cache
def _import_for(script: str) -> None:
    for node in ast.parse(Path(script).read_bytes()).body:
        if isinstance(node, ast.ImportFrom) and node.module:
            import_module(node.module)
    for library, companions in _COMPANIONS.items():
        if library in sys.modules:
            for name in companions:
                import_module(name)
    if "xarray" in sys.modules:
        sys.modules["xarray"].backends.list_engines()
        # Its first conversion imports every library of arrays that is installed.
        sys.modules["xarray"].Variable((), 0).to_numpy()


@cache
def _load_kernels() -> None:
    import_module("stormtail.stats.sampler.precompile").precompile()


def _prepare(script: str, needs_kernels: bool) -> None:
    # The job meets the same error, and reports it.
    with suppress(Exception):
        _import_for(script)
        if needs_kernels:
            _load_kernels()
    collect_seldom()


def _exit_status(job: dict[str, Any]) -> int:
    os.chdir(job["folder"])
    os.environ.clear()
    os.environ.update(job["environment"])
    import_module("tempfile").tempdir = None  # type: ignore[attr-defined]
    sys.argv = [job["file"]]
    try:
        runpy.run_path(job["file"], run_name="__main__")
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    return 0


def _be_the_job(line: socket.socket) -> NoReturn:
    status = 1
    try:
        if order := line.makefile("rb").readline():
            status = _exit_status(json.loads(order))
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except Exception:
        traceback.print_exc()
    finally:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        # The exit handlers are the server's.
        os._exit(status)


class Server:
    """Each request brings a socket, on which the client hears of the job's process and then of its end."""

    def __init__(self, requests: socket.socket) -> None:
        self.requests = requests
        self.lines: dict[int, socket.socket] = {}
        self.on_interrupt = signal.getsignal(signal.SIGINT)

    def serve(self) -> None:
        if self.on_interrupt is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, lambda *_: self._report_ends())
        while True:
            request, descriptors, *_ = socket.recv_fds(self.requests, 2**16, 1)
            if not request:
                return
            _prepare(**json.loads(request))
            self._fork(socket.socket(fileno=descriptors[0]))

    def _fork(self, line: socket.socket) -> None:
        sys.stdout.flush()
        if pid := os.fork():
            with suppress(OSError):
                send(line, pid=pid)
            self.lines[pid] = line
            self._report_ends()
            return
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        signal.signal(signal.SIGINT, self.on_interrupt)
        for other in (self.requests, *self.lines.values()):
            other.close()
        _be_the_job(line)

    def _report_ends(self) -> None:
        for pid in list(self.lines):
            # The signal can interrupt this very loop, and then reaps the job first.
            with suppress(OSError):
                ended, status, usage = os.wait4(pid, os.WNOHANG)
                if ended:
                    with self.lines.pop(pid) as line:
                        send(
                            line,
                            status=os.waitstatus_to_exitcode(status),
                            cpu_seconds=usage.ru_utime + usage.ru_stime,
                            peak_mb=usage.ru_maxrss / 1024,
                        )


def serve(descriptor: int) -> None:
    collect_seldom()
    Server(socket.socket(fileno=descriptor)).serve()
