import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A web server on loopback, which stands in for the host of the pinned files."""
    root = tmp_path / "served"
    root.mkdir()

    def serve(name, content):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as http:
        threading.Thread(target=http.serve_forever, args=(0.02,), daemon=True).start()
        url = f"http://127.0.0.1:{http.server_port}"
        monkeypatch.setenv("STORMTAIL_MIRROR", url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield SimpleNamespace(url=url, serve=serve)
        http.shutdown()
