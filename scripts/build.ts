import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildPage } from "./build-page.ts";
import { buildWasm } from "./build-wasm.ts";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

function runTool(script: string, ...args: string[]): void {
  execFileSync(process.execPath, [`node_modules/${script}`, ...args], { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: {
    index: "src/index.ts",
    cli: "src/cli/main.ts",
    worker: "src/node/worker.ts",
    "gpu-probe": "src/node/gpu-probe.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // Only @stdlib is bundled: loading its hundreds of small files would dominate a short run.
  external: Object.keys(dependencies),
  // The Node variant of its logger calls `require`, which an ES module lacks.
  alias: { debug: "debug/src/browser.js" },
});

await buildWasm("dist/kernels.wasm");
await buildPage("dist/kernels.wasm");

runTool("typescript/bin/tsc", "--emitDeclarationOnly");
