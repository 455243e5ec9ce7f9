import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --window-size=1280,860
    --disable-background-networking --disable-component-update --disable-sync""".split()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def tiny_heap(monkeypatch):
    """The native engine's heap has no room, so it collects whenever it has allocated."""
    monkeypatch.setattr("numex_dsl.engine.native.sandbox.LEAST_ROOM", 0)
    monkeypatch.setattr("numex_dsl.engine.native.sandbox.GROWTH", 0)


@pytest.fixture(scope="session")
def installed():
    """Gives a program's path. Without it a test is skipped, but not in CI."""

    def find(program):
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
        return shutil.which(program)

    return find


@pytest.fixture(scope="session")
def browser(installed, tmp_path_factory):
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = installed("chromium")
    service = Service(installed("chromedriver"))  # Told where it is, selenium downloads nothing.
    for flag in [*CHROMIUM_FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('chromium')}"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium's sandbox refuses to start as root.
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options=options, service=service) as driver:
        yield driver
