// Run through esbuild, not tsx, whose loader spends 15 s on Binaryen's one huge file.
import { execFile } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { type BuildOptions, build } from "esbuild";
import { buildPage } from "./build-page.ts";
import { licenceNotices } from "./licence-notices.ts";

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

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
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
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

const WASM = "dist/kernels.wasm";

/** In the order in which they need each other. Each loads its own tools, which take seconds to import. */
const PARTS: Record<string, () => Promise<void>> = {
  node: buildNode,
  wasm: async () => (await import("./build-wasm.ts")).buildWasm(WASM),
  page: () => buildPage(WASM),
};

// `npm run build -- node wasm` rebuilds only those parts.
const asked = process.argv.slice(2);
const unknown = asked.find((part) => !(part in PARTS));
if (unknown) throw new Error(`"${unknown}" is none of ${Object.keys(PARTS).join(", ")}`);
const whole = asked.length === 0;
if (whole) rmSync("dist", { recursive: true, force: true });
const types = whole && buildTypes();
for (const [part, buildPart] of Object.entries(PARTS)) if (whole || asked.includes(part)) await buildPart();
await types;
