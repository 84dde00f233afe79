"""A line for each finished job, in place of Snakemake's page. Its own log file still gets everything."""

import logging
import sys
import time
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

_NOISE = ("Exiting because a job", "At least one job did not", "Shutting down, this might", "Error in group")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class Console:
    """A filter for Snakemake's logger, which makes its handlers anew for each run."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.names: dict[int, str] = {}
        self.just_finished: list[str] = []
        self.finished = 0
        self.failed_logs: dict[str, list[str]] = {}
        self.exceptions: list[str] = []
        self.snakemake_log = ""

    @property
    def elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self.started), 60)
        return f"{minutes}:{seconds:02d}"

    def filter(self, record: logging.LogRecord) -> bool:
        for handler in logging.getLogger(record.name).handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(self._is_shown)
            elif isinstance(handler, logging.FileHandler):
                self.snakemake_log = handler.baseFilename
        self._follow(vars(record))
        return True

    def _follow(self, entry: dict[str, Any]) -> None:
        match entry.get("event"):
            case LogEvent.JOB_INFO:
                wildcards = map(str, dict(entry["wildcards"]).values())
                self.names[entry["jobid"]] = " ".join([entry["rule_name"], *wildcards])
            case LogEvent.JOB_FINISHED:
                name = self.names.get(entry["job_id"], "")
                self.failed_logs.pop(name, None)
                self.just_finished.append(name)
            case LogEvent.PROGRESS:
                for name in self.just_finished:
                    self.finished += 1
                    say(f"[{self.elapsed:>5}] {self.finished:>3} of {entry['total']}  {name}")
                self.just_finished.clear()
            case LogEvent.JOB_ERROR:
                name = self.names.get(entry["jobid"], entry["rule_name"])
                self.failed_logs[name] = [str(path) for path in entry["log"]]
                say(f"[{self.elapsed:>5}] FAILED  {name}  {entry['rule_msg'] or ''}".rstrip())
            case LogEvent.ERROR:
                self.exceptions.append(entry.get("exception", ""))

    def _is_shown(self, record: logging.LogRecord) -> bool:
        event, text = getattr(record, "event", None), str(record.msg)
        if text.startswith(("Trying to restart", "Will exit after", "Terminating processes")):
            return True
        if record.levelno < logging.WARNING or event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
            return False
        # A failed job has said why itself.
        return "CalledProcessError" not in text and not any(noise in text for noise in _NOISE)

    def report_failure(self) -> None:
        for name, logs in self.failed_logs.items():
            say(f"\nThe job `{name}` failed.")
            for path in map(Path, logs):
                lines = path.read_text("utf-8", "replace").splitlines() if path.is_file() else []
                say("\n".join([f"  Log: {path.absolute()}", *(f"    {line}" for line in lines[-3:])]))
        if self.snakemake_log:
            say(f"Snakemake's log: {self.snakemake_log}")
