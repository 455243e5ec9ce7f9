// Runs Python away from the page. runner.js starts it, and gives it the site's address as FOLDER.
/* global FOLDER, DOWNLOAD_BYTES, loadPyodide */

const tell = (kind, fields) => postMessage(JSON.stringify({ kind, ...fields }));

let received = 0;
async function countBytes(response) {
  const reader = response.body.getReader();
  for (let piece; !(piece = await reader.read()).done; ) {
    received += piece.value.length;
    tell("progress", { fraction: received / DOWNLOAD_BYTES });
  }
}

// Pyodide reports no progress, and waits for ever if one of its downloads fails.
const plainFetch = self.fetch;
self.fetch = async (address, options) => {
  try {
    const response = await plainFetch(address, options);
    if (!response.ok) throw new Error(`${address} gave ${response.status}`);
    countBytes(response.clone()).catch(crash);
    const type = "application/wasm"; // Not every host knows it.
    if (!String(address).endsWith(".wasm") || response.headers.get("Content-Type") === type) {
      return response;
    }
    return new Response(response.body, { headers: { "Content-Type": type } });
  } catch (failure) {
    crash(failure);
    throw failure;
  }
};

function crash(failure) {
  tell("crashed", { reason: String(failure).slice(0, 300) });
}

async function start() {
  importScripts(`${FOLDER}pyodide/pyodide.js`);
  const [pyodide, packages] = await Promise.all([
    loadPyodide({ indexURL: `${FOLDER}pyodide/`, env: { COLUMNS: "100" } }),
    fetch(`${FOLDER}packages.zip`).then((response) => response.arrayBuffer()),
  ]);
  self.fetch = plainFetch;
  pyodide.unpackArchive(packages, "zip", { extractDir: "/packages" });
  pyodide.runPython("import sys; sys.path.append('/packages')");
  const { Session } = pyodide.pyimport("numex_dsl.playground.session");
  const session = Session((message) => postMessage(message));
  self.onmessage = ({ data: { method, argument } }) => {
    try {
      session[method](argument);
      tell("ready");
    } catch (failure) {
      crash(failure);
    }
  };
  tell("ready");
}

start().catch(crash);
