// Which way imports may point. `npm run lint` checks it, and Biome adds that no files import each other in a circle.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";

/**
 * The subfolders of each folder, in rows. A subfolder imports only from earlier rows. The files that lie directly in
 * the folder come last: they may import any subfolder, and no subfolder may import them.
 */
export const LAYERS: Record<string, string[][]> = {
  src: [
    ["base"],
    ["random", "data", "slurm"],
    ["model"],
    ["monitor"],
    ["engine"],
    ["thresholds"],
    ["analysis"],
    ["study"],
    ["report", "node"],
    ["cli", "web", "library"],
  ],
  "src/engine": [["jobs"], ["programs"], ["backends"], ["runs"]],
  "src/analysis": [
    ["contract"],
    ["rows"],
    ["design"],
    ["panel"],
    ["state"],
    ["input"],
    ["auto"],
    ["results"],
  ],
};

/** The rest runs in a browser too. */
const MAY_USE_NODE = /^src\/(node|cli)\//;
const ENTRY_POINT = /^src\/[^/]+$/;
const IMPORT = /\b(?:from|import)\s*\(?\s*"([^"\s]+)"/g;

/** The subfolder of `folder` that holds `path`: "" if it lies directly there, and undefined if elsewhere. */
function subfolderOf(folder: string, path: string): string | undefined {
  if (!path.startsWith(`${folder}/`)) return undefined;
  const [first, ...rest] = path.slice(folder.length + 1).split("/");
  return rest.length > 0 ? first : "";
}

/** −1 for a subfolder that has no place. */
function rowOf(rows: string[][], subfolder: string): number {
  return subfolder === "" ? rows.length : rows.findIndex((row) => row.includes(subfolder));
}

function mayImport(file: string, specifier: string): boolean {
  if (specifier === "#platform") return ENTRY_POINT.test(file);
  if (isBuiltin(specifier)) return specifier.startsWith("node:") && MAY_USE_NODE.test(file);
  if (!specifier.startsWith(".")) return true;
  const target = posix.join(posix.dirname(file), specifier);
  return Object.entries(LAYERS).every(([folder, rows]) => {
    const [from, to] = [subfolderOf(folder, file), subfolderOf(folder, target)];
    return from === undefined || to === undefined || from === to || rowOf(rows, to) < rowOf(rows, from);
  });
}

/** What breaks the layers in the project at `root`. */
export function layerFaults(root: string): { file: string; fault: string }[] {
  const files = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `src/${name.replaceAll("\\", "/")}`);
  return files.flatMap((file) => {
    const hasPlace = Object.entries(LAYERS).every(
      ([folder, rows]) => rowOf(rows, subfolderOf(folder, file) ?? "") >= 0,
    );
    if (!hasPlace) return [{ file, fault: "its folder has no place in scripts/layers.ts" }];
    return Array.from(readFileSync(join(root, file), "utf8").matchAll(IMPORT), (match) => match[1])
      .filter((specifier) => !mayImport(file, specifier))
      .map((specifier) => ({
        file,
        fault: `the layers in scripts/layers.ts do not let it import ${specifier}`,
      }));
  });
}
