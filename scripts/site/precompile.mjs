// Compiles the Python sources with the Python that will run them, so that no browser has to.
import { pathToFileURL } from "node:url";

const [modules, packages, pyodideCopy] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${modules}/pyodide/pyodide.mjs`));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/packages", packages);
pyodide.mountNodeFS("/copy", pyodideCopy);
pyodide.runPython(`
import sys
sys.path.append("/packages")
sys.dont_write_bytecode = True
import numex_dsl.playground.session
at_start = [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]

import compileall, pathlib, py_compile, zipfile
mode = py_compile.PycInvalidationMode.UNCHECKED_HASH  # Unpacking changes a file's date.
assert compileall.compile_dir("/packages/numex_dsl", quiet=1, invalidation_mode=mode)

# Of the standard library, only what every start needs: the rest would slow the download.
names = {file.partition(".zip/")[2] for file in at_start if ".zip/" in file}
with zipfile.ZipFile("/copy/python_stdlib.zip", "a", zipfile.ZIP_DEFLATED) as library:
    for name in sorted(names & set(library.namelist())):
        pathlib.Path("/tmp/module.py").write_bytes(library.read(name))
        py_compile.compile("/tmp/module.py", "/tmp/module.pyc", name, True, invalidation_mode=mode)
        library.write("/tmp/module.pyc", name + "c")
`);
