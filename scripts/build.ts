// Run through esbuild, not tsx, whose loader spends 15 s on Binaryen's one huge file.
import { execFile } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { type BuildOptions, build } from "esbuild";
import { buildPage } from "./build-page.ts";
import { buildWasm } from "./build-wasm.ts";
import { licenceNotices } from "./licence-notices.ts";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const NODE = {
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // Libraries that every run loads are devDependencies, and bundled: that shortens start-up.
  external: Object.keys(dependencies),
  // Some of them call `require`, which an ES module lacks.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  metafile: true,
} satisfies BuildOptions;

async function buildNode(): Promise<void> {
  const entryPoints = { index: "src/index.ts", cli: "src/cli/main.ts", "gpu-probe": "src/node/gpu-probe.ts" };
  const { metafile } = await build({ ...NODE, entryPoints });
  // On its own, so that a thread starts from a few files rather than from many shared ones.
  await build({ ...NODE, entryPoints: { worker: "src/node/worker.ts" } });
  writeFileSync("dist/licences.txt", licenceNotices(metafile));
}

async function buildTypes(): Promise<void> {
  const tsc = ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly"];
  await promisify(execFile)(process.execPath, tsc).catch(({ stdout }) => {
    throw new Error(`type errors:\n${stdout}`);
  });
}

rmSync("dist", { recursive: true, force: true });
const types = buildTypes();
await buildNode();
await buildWasm("dist/kernels.wasm");
await buildPage("dist/kernels.wasm");
await types;
