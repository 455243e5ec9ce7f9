// Joins the playground's scripts and CodeMirror into main.js and worker.js.
import { createRequire } from "node:module";
import { join } from "node:path";

const [modules, sources, generated, outdir, downloadBytes] = process.argv.slice(2);
await createRequire(join(modules, "index.js"))("esbuild").build({
  entryPoints: ["main.js", "worker.js"].map((name) => join(sources, name)),
  nodePaths: [modules, generated],
  define: { DOWNLOAD_BYTES: downloadBytes },
  outdir,
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
});
