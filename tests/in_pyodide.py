"""A pytest plugin that skips a test when it asks for something that Pyodide does not have."""

import importlib.abc
import os
import subprocess
import sys
import threading

import pytest

# These need processes or threads, or have no wheels for WebAssembly.
NOT_INSTALLED = {
    "IPython",
    "_multiprocessing",
    "ipykernel",
    "jupyter_client",
    "marimo",
    "mypy",
    "selenium",
    "wasmtime",
}


def skipping(reason):
    def skip(*_, **__):
        __tracebackhide__ = True
        pytest.skip(reason, allow_module_level=True)

    return skip


class SkipsMissingModules(importlib.abc.MetaPathFinder):
    def find_spec(self, name, path=None, target=None):
        if name in NOT_INSTALLED:
            pytest.skip(f"Pyodide has no {name}", allow_module_level=True)


def pytest_configure():
    subprocess.Popen.__init__ = os.fork = skipping("Pyodide cannot start a process")
    threading.Thread.start = skipping("Pyodide cannot start a thread")
    sys.meta_path.append(SkipsMissingModules())
