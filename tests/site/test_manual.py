"""The manual as a site."""

import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from importlib import import_module
from urllib.parse import unquote, urlsplit

import pytest
from corpus import ROOT
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = pytest.mark.slow


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.ids, self.links, self.loads, self.text = set(), [], [], ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        if address := attributes.get("href") or attributes.get("src"):
            (self.links if tag == "a" else self.loads).append(address)

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def pages(site_folder):
    return {file: Page(file) for file in site_folder.rglob("*.html")}


def test_every_link_is_relative_and_leads_somewhere(pages, site_folder):
    for file, page in pages.items():
        for address in page.links + page.loads:
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                assert address not in page.loads, f"{file} loads from another host"
                continue
            target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
            assert target.is_file() and target.is_relative_to(site_folder), (file, address)
            if parts.fragment and not parts.fragment.startswith("example="):
                assert unquote(parts.fragment) in pages[target].ids, (file, address)
    for file in site_folder.rglob("*.css"):
        assert not re.search(r"""(url\(|@import)\s*['"]?(https?:)?//""", file.read_text()), file


@pytest.mark.parametrize("module", ["numex_dsl", "numex_dsl.nodes", "numex_dsl.strategies"])
def test_the_reference_has_every_public_name(module, pages, site_folder):
    page = pages[site_folder / "api" / f"{module}.html"]
    for name in set(import_module(module).__all__) - {"nodes"}:
        assert f"{module}.{name}" in page.ids


def test_the_reference_has_the_docstrings(pages, site_folder):
    text = pages[site_folder / "api" / "numex_dsl.html"].text
    for name in ("check", "reverse", "Queue"):  # A function, a NUMEX function and a class.
        docstring = getattr(import_module("numex_dsl"), name).__doc__
        assert docstring.splitlines()[0].replace("`", "") in text.replace("\xa0", " ")


def test_every_page_and_tutorial_is_in_the_navigation(pages, site_folder):
    home = pages[site_folder / "index.html"]
    for source in (ROOT / "docs").glob("**/*.md"):
        assert source.relative_to(ROOT / "docs").with_suffix(".html").as_posix() in home.links
    for script in (ROOT / "tutorials").glob("[0-9]*.py"):
        assert f"tutorials/{script.stem}.html" in home.links
        page = pages[site_folder / "tutorials" / f"{script.stem}.html"]
        code = script.read_text().split('"""', 2)[2]
        output = (ROOT / "tests" / "tutorial_output" / f"{script.stem}.txt").read_text()
        for line in (code + output).splitlines():
            assert line.strip() in page.text, script


def test_search_finds_a_lazy_name_and_nothing_comes_from_another_host(browser, host):
    browser.get_log("browser")
    browser.get(host.address)
    browser.find_element("name", "q").send_keys("numex_all_gt\n")
    WebDriverWait(browser, 120).until(
        lambda _: browser.find_elements("css selector", "a[href*='#numex_dsl.numex_all_gt']")
    )
    loaded = browser.execute_script("return performance.getEntriesByType('resource')")
    assert loaded and all(entry["name"].startswith(host.address) for entry in loaded)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_the_manual_fits_a_phone(browser, host, phone):
    for page in ("index.html", "api/numex_dsl.html"):
        browser.get(host.address + page)
        assert browser.execute_script("return document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("link", ["nowhere.md", "../README.md#nowhere"])
def test_a_broken_link_fails_the_build(link, build_script, tmp_path):
    for folder in ("scripts", "stubs", "docs/playground"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "tutorials").mkdir()
    for name, text in {
        "README.md": "# Home\n",
        "tutorials/README.md": "# Tutorials\n",
        "tutorials/other.md": "# Other\n",
        "docs/navigation.txt": "tutorials\napi\n",
        "docs/page.md": f"# Page\n\n`[code](unseen.md)` [good](../README.md#home) [bad]({link})\n",
    }.items():
        (tmp_path / name).write_text(text)
    command = [sys.executable, tmp_path / build_script, tmp_path / "site"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    (complaint,) = [line for line in result.stderr.splitlines() if "page.md" in line]
    assert "nowhere" in complaint
    assert not (tmp_path / "site").exists()


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "docs/playground/package-lock.json").read_text()
