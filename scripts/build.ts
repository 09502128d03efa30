// Run through esbuild, not tsx, whose loader spends 15 s on Binaryen's one huge file.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { type BuildOptions, build, type Loader, type Plugin } from "esbuild";
import type { Embedded } from "../src/node/package-files.ts";
import { buildCommand } from "./build-command.ts";
import { buildPage } from "./build-page.ts";
import { licenceNotices } from "./licence-notices.ts";

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** A module that the build makes up. */
function virtualModule(name: string, contents: string, loader: Loader): Plugin {
  return {
    name,
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, ({ path }) => ({ path, namespace: name }));
      bundler.onLoad({ filter: /./, namespace: name }, () => ({ contents, loader }));
    },
  };
}

/** @stdlib traces through `debug`, which needs `require` and would print under a user's own DEBUG=*. */
const NO_DEBUG = virtualModule("debug", "module.exports = () => () => {};", "js");

/** Bundled too, so that the library imports no package, and Deno can load it by its path alone. */
const ALSO_BUNDLED = ["@noble/hashes", "valibot"];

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
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !ALSO_BUNDLED.includes(name),
  ),
  plugins: [NO_DEBUG],
  metafile: true,
} satisfies BuildOptions;

const WASM = "dist/kernels.wasm";

const SCRIPTS = { thread: "src/node/worker.ts", gpu: "src/node/gpu/process.ts" };

/** A thread starts a third sooner from one small CommonJS file than from ES modules. What only studies need stays outside. */
async function buildThread(): Promise<void> {
  const lazy: Record<string, string> = {};
  const leaveOutLazy: Plugin = {
    name: "lazy",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        if (kind !== "dynamic-import") return;
        const source = join(resolveDir, path);
        const name = `chunks/thread-${basename(dirname(source))}-${basename(source, ".ts")}`;
        lazy[name] = source;
        return { path: `./${name}.js`, external: true };
      });
    },
  };
  const single = { splitting: false, format: "cjs", outExtension: { ".js": ".cjs" } } as const;
  await build({ ...NODE, ...single, entryPoints: { worker: SCRIPTS.thread }, plugins: [leaveOutLazy] });
  await build({ ...NODE, entryPoints: lazy });
}

async function buildNode(): Promise<void> {
  for (const folder of ["dist/chunks", "dist/library", "dist/vendor"])
    rmSync(folder, { recursive: true, force: true });
  await buildThread();
  await build({ ...NODE, entryPoints: { "gpu-process": SCRIPTS.gpu } });
  const [command] = await Promise.all([
    buildCommand(NODE),
    build({
      ...NODE,
      entryPoints: { index: "src/node-library.ts" },
      chunkNames: "library/[name]-[hash]",
      plugins: [NO_DEBUG, await embedded()],
    }),
  ]);
  writeFileSync("dist/licences.txt", licenceNotices(command));
}

/** Supplies the module that `src/node/embedded.d.ts` declares. */
async function embedded(): Promise<Plugin> {
  const inOneFile = async (source: string): Promise<string> => {
    const compact = { splitting: false, minify: true, legalComments: "none", write: false } as const;
    const { outputFiles } = await build({ ...NODE, ...compact, external: ["webgpu"], entryPoints: [source] });
    return outputFiles[0].text;
  };
  const files: Embedded = {
    shaders: Object.fromEntries(
      readdirSync("shaders").map((file) => [
        basename(file, ".wgsl"),
        readFileSync(`shaders/${file}`, "utf8"),
      ]),
    ),
    kernelsBase64: readFileSync(WASM, "base64"),
    threadScript: await inOneFile(SCRIPTS.thread),
    gpuScript: await inOneFile(SCRIPTS.gpu),
  };
  return virtualModule("page-cusum:embedded-node", JSON.stringify(files), "json");
}

async function buildTypes(): Promise<void> {
  const tsc = ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly"];
  await promisify(execFile)(process.execPath, tsc).catch(({ stdout }) => {
    throw new Error(`type errors:\n${stdout}`);
  });
}

/** In the order in which they need each other. Each loads its own tools, which take seconds to import. */
const PARTS: Record<string, () => Promise<void>> = {
  wasm: async () => (await import("./build-wasm.ts")).buildWasm(WASM),
  node: buildNode,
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
