// The command is built to start quickly. Node loads one CommonJS file sooner than the same code as ES modules, and
// esbuild still runs each lazily imported part only when it is needed.
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";

/** Large libraries that few runs need. Each gets a file of its own, so that the other runs do not even parse it. */
const SELDOM_NEEDED =
  /^(@observablehq\/plot|linkedom|@e965\/xlsx|hyparquet|@zip\.js\/|fflate|@stdlib\/math-base-special-betaincinv)/;

/** Writes `dist/cli.js` and what it loads, and tells what went into them. */
export async function buildCommand(node: BuildOptions): Promise<Metafile> {
  const commonJs = {
    ...node,
    splitting: false,
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    // Two that are CommonJS already, and one that linkedom looks for and does without.
    external: ["sirv", "cli-progress", "canvas"],
    minifyWhitespace: true,
    legalComments: "none",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
    metafile: true,
  } satisfies BuildOptions;

  const libraries: Record<string, string> = {};
  const leaveOutLibraries: Plugin = {
    name: "seldom needed",
    setup(bundler) {
      bundler.onResolve({ filter: SELDOM_NEEDED }, ({ path }) => {
        const name = `vendor/${path.replace(/^@/, "").replace(/\W+/g, "-")}`;
        libraries[name] = path;
        return { path: `./${name}.cjs`, external: true };
      });
    },
  };
  const plugins = [leaveOutLibraries, ...(node.plugins ?? [])];
  const command = await build({ ...commonJs, entryPoints: { command: "src/cli/main.ts" }, plugins });
  const vendor = await build({ ...commonJs, entryPoints: libraries, minify: true });
  await build({ ...node, splitting: false, entryPoints: { cli: "src/cli/launcher.ts" } });
  return { inputs: {}, outputs: { ...command.metafile.outputs, ...vendor.metafile.outputs } };
}
