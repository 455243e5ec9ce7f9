// Compiles the packages with the Python that will run them, so that no browser has to.
import { pathToFileURL } from "node:url";

const [modules, packages] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${modules}/pyodide/pyodide.mjs`));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/packages", packages);
const isCompiled = pyodide.runPython(`
import compileall, py_compile
unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH  # Unpacking changes a file's date.
compileall.compile_dir("/packages/numex_dsl", quiet=1, invalidation_mode=unchecked)
`);
process.exitCode = isCompiled ? 0 : 1;
