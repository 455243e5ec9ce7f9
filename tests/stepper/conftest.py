import os

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --window-size=1280,860
    --disable-background-networking --disable-component-update --disable-sync""".split()


@pytest.fixture(scope="session")
def browser(installed, tmp_path_factory):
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
