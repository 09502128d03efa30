import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { EXAMPLES } from "../src/web/monitor/examples.ts";
import { licenceNotices } from "./licence-notices.ts";

const BROWSER = {
  bundle: true,
  format: "esm",
  platform: "browser",
  target: "es2022",
  minify: true,
  metafile: true,
} satisfies BuildOptions;

/** Builds the library for browsers in `dist/browser`, and the page in `dist/page`. */
export async function buildPage(wasmFile: string): Promise<void> {
  const plugins = [await embedded(wasmFile)];
  const [library, page] = await Promise.all([
    build({ ...BROWSER, plugins, entryPoints: ["src/index.ts"], outdir: "dist/browser" }),
    build({
      ...BROWSER,
      plugins,
      entryPoints: {
        page: "src/web/main.tsx",
        engine: "src/web/engine/worker.ts",
        style: "src/web/styles/index.css",
      },
      outdir: "dist/page",
      chunkNames: "chunks/[name]-[hash]",
      splitting: true,
    }),
  ]);
  writeFileSync("dist/browser/licences.txt", licenceNotices(library.metafile));
  writeFileSync("dist/page/licences.txt", licenceNotices(page.metafile));
  cpSync("src/web/static", "dist/page", { recursive: true });
  for (const name of EXAMPLES.keys()) cpSync(`examples/${name}.csv`, `dist/page/examples/${name}.csv`);
}

/** Supplies the module that `src/web/embedded.d.ts` declares. */
async function embedded(wasmFile: string): Promise<Plugin> {
  const thread = await build({
    ...BROWSER,
    entryPoints: ["src/web/thread.ts"],
    format: "iife",
    write: false,
  });
  const shaders = readdirSync("shaders").map((file) => [
    basename(file, ".wgsl"),
    readFileSync(`shaders/${file}`, "utf8"),
  ]);
  const contents = JSON.stringify({
    shaders: Object.fromEntries(shaders),
    kernelsBase64: readFileSync(wasmFile, "base64"),
    threadScript: thread.outputFiles[0].text,
  });
  return {
    name: "embedded",
    setup(bundler) {
      bundler.onResolve({ filter: /^page-cusum:embedded$/ }, ({ path }) => ({ path, namespace: "embedded" }));
      bundler.onLoad({ filter: /./, namespace: "embedded" }, () => ({ contents, loader: "json" }));
    },
  };
}
