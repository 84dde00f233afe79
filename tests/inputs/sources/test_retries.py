"""Downloads from a server on loopback that is busy, or breaks off."""

import hashlib
import shutil
import subprocess
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from stormtail.core.errors import InputError
from stormtail.inputs.sources import download
from stormtail.inputs.sources.pinned import Pinned
from stormtail.inputs.sources.refresh import refresh_indices

CONTENT = b"1,2\n3,4\n"
PINNED = Pinned("a.csv", "owner/repo", "abc", "a.csv", hashlib.sha256(CONTENT).hexdigest())
CUT_OFF = (200, None)


@pytest.fixture
def host(tmp_path, monkeypatch):
    """It gives each of `faults`, a status and a Retry-After, and then the file. Waits are only noted."""
    host = SimpleNamespace(faults=[], waits=[], target=tmp_path / "my $data" / "a.csv")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            fault = host.faults.pop(0) if host.faults else None
            status, retry_after = fault or (200, None)
            self.send_response(status)
            self.send_header("Content-Length", str(len(CONTENT)))
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            self.wfile.write(CONTENT[:4] if fault == CUT_OFF else CONTENT)

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.02,), daemon=True).start()
        host.url = f"http://127.0.0.1:{http.server_port}"
        monkeypatch.setenv("STORMTAIL_MIRROR", host.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "sleep", host.waits.append)
        yield host
        http.shutdown()


def test_the_waits_double_until_the_file_comes(host):
    host.faults += [CUT_OFF, (429, None), (503, None), (429, "soon")]
    download.download_pinned(PINNED, host.target)
    assert host.target.read_bytes() == CONTENT
    assert [int(wait) for wait in host.waits] == [2, 4, 8, 16]


def test_retry_after_is_honoured_in_seconds_and_as_a_date(host):
    asked = time.time()
    host.faults += [(429, "90"), (503, formatdate(asked + 300, usegmt=True))]
    download.download_pinned(PINNED, host.target)
    assert host.waits[0] == 90
    assert 299 - (time.time() - asked) <= host.waits[1] <= 300


@pytest.mark.parametrize(
    ("fault", "tries", "message"),
    [
        ((429, None), 7, "429"),
        ((429, "3600"), 1, "a wait of 60 minutes"),
        ((404, None), 1, "404"),
        (CUT_OFF, 3, "broken"),
    ],
)
def test_when_it_gives_up(host, fault, tries, message):
    host.faults += [fault] * 10
    with pytest.raises(InputError, match=message):
        download.download_pinned(PINNED, host.target)
    assert 10 - len(host.faults) == tries
    assert not list(host.target.parent.iterdir())


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_offered_command_fetches_the_file(host):
    host.faults.append((429, "3600"))
    with pytest.raises(InputError) as refusal:
        download.download_pinned(PINNED, host.target)
    subprocess.run(str(refusal.value).splitlines()[1], shell=True, check=True, capture_output=True)
    assert host.target.read_bytes() == CONTENT


def test_a_failed_refresh_says_how_to_fetch_by_hand(host, tmp_path):
    host.faults += [(503, None), (404, None)]
    with pytest.raises(InputError, match=r"(?s)No index was replaced.*404.*curl .*nao"):
        refresh_indices(tmp_path, host.url)
