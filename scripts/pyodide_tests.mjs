// Runs pytest inside Pyodide, on the checkout in the current folder. pyodide_tests.py starts this.
import { pathToFileURL } from "node:url";

const [folder, ...pytestArguments] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${folder}/node_modules/pyodide/pyodide.mjs`));
const pyodide = await loadPyodide({ env: { COLUMNS: "100" } });
pyodide.mountNodeFS("/checkout", process.cwd());
pyodide.mountNodeFS("/packages", `${folder}/packages`);
pyodide.FS.chdir("/checkout");

const runPytest = pyodide.runPython(`
import sys
sys.path[:0] = ["/checkout", "/checkout/tests", "/packages"]
import pytest
own = ["-q", "-rfEs", "-p", "in_pyodide", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
lambda *arguments: int(pytest.main([*own, "--capture=sys", *arguments]))
`);
process.exitCode = runPytest(...pytestArguments);
