import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** What the library carries inside it, for when a bundler has taken it away from its package. */
export interface Embedded {
  /** The text of each `shaders/<name>.wgsl`. */
  shaders: Record<string, string>;
  kernelsBase64: string;
  /** `worker.ts` and `gpu/process.ts`, each bundled. */
  threadScript: string;
  gpuScript: string;
}

/** This module is at most two folders down: in `src/node`, `dist` or one of its folders. */
function findRoot(): string | undefined {
  for (const steps of ["..", "../.."]) {
    try {
      const root = join(dirname(fileURLToPath(import.meta.url)), steps);
      if (JSON.parse(readFileSync(join(root, "package.json"), "utf8")).name === "page-cusum") return root;
    } catch {
      // No such file; or a CommonJS bundle, where `import.meta` is empty.
    }
  }
  return undefined;
}

let located: { root?: string } | undefined;
let carried: Embedded | undefined;

function root(): string | undefined {
  located ??= { root: findRoot() };
  return located.root;
}

export function packagePath(...parts: string[]): string {
  const folder = root();
  if (folder === undefined) throw new Error("the files of the page-cusum package were not found");
  return join(folder, ...parts);
}

export function carry(files: Embedded): void {
  carried = files;
}

/** The copies to use in place of the package's files, if those are not there. */
export function embedded(): Embedded | undefined {
  return root() === undefined ? carried : undefined;
}
