import importlib.util
import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from corpus import ROOT

SUB_PATH = "/courses/numex/"


@pytest.fixture(scope="session")
def build_script():
    if not importlib.util.find_spec("sphinx"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the site extra is not installed")
    return Path("scripts", "site", "build.py")


@pytest.fixture(scope="session")
def site_folder(request, tmp_path_factory):
    if "NUMEX_SITE" in os.environ:
        return Path(os.environ["NUMEX_SITE"]).resolve()
    script, folder = request.getfixturevalue("build_script"), tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, ROOT / script, folder], check=True)
    return folder


class PlainHost(SimpleHTTPRequestHandler):
    """Serves the site under a sub-path, and knows nothing of WebAssembly."""

    extensions_map = {".wasm": "application/octet-stream"}

    def do_GET(self):
        self.server.requested.append(self.path)
        if not self.path.startswith(SUB_PATH) or self.path.endswith(self.server.withheld):
            return self.send_error(404)
        self.path = self.path[len(SUB_PATH) - 1 :]
        super().do_GET()

    def end_headers(self):
        self.send_header("Cache-Control", "no-cache")
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()

    def log_message(self, *_):
        pass


def serving(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(PlainHost, directory=folder)) as server:
        server.requested, server.withheld = [], ()
        server.address = f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def host(site_folder):
    yield from serving(site_folder)


@pytest.fixture
def other_host(site_folder):
    yield from serving(site_folder)


@pytest.fixture
def phone(browser):
    screen = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    yield screen
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
