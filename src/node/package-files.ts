import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// By name, so that it holds from the sources and from any chunk of the bundle.
const ROOT = dirname(createRequire(import.meta.url).resolve("page-cusum/package.json"));

export function packagePath(...parts: string[]): string {
  return join(ROOT, ...parts);
}
