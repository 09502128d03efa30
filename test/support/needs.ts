import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";

/** For `skipIf`, on tests that need `sh`, signals, file modes or symbolic links. */
export const isWindows = process.platform === "win32";

/** `.ci/run` sets it, having installed every tool. `CI` would not do: hosted runners set that and lack Slurm. */
export const toolsRequired = Boolean(process.env.REQUIRE_TOOLS);

/** For `skipIf`: whether an optional tool or folder is absent. Under `.ci/run` its absence is a failure. */
export function lacks(what: string, present: boolean) {
  if (!present && toolsRequired) throw new Error(`REQUIRE_TOOLS is set, and a test needs ${what}`);
  return !present;
}

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** For `skipIf`, on tests that `npm test` leaves to `npm run test:full`. */
export const isQuick = Boolean(process.env.QUICK);

/** Those of other runtimes, of browsers and of Slurm are among them. */
export function isPutOff(command: string) {
  return isQuick && ["deno", "bun", "chromium", "firefox", "munged"].includes(command);
}

/** Where a program is on the PATH, if anywhere. */
export function commandPath(name: string) {
  const file = isWindows ? `${name}.exe` : name;
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, file))
    .find(isExecutable);
}

export function lacksCommand(name: string) {
  return isPutOff(name) || lacks(name, commandPath(name) !== undefined);
}

export function projectPath(path = "") {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function fixturePath(path: string) {
  return projectPath(`test/fixtures/${path}`);
}

/** Kenneth French's files may not be copied into the project, so their tests skip without them, in CI too. */
export function frenchPath(name = "") {
  return fileURLToPath(new URL(`../../../shared/data/french/${name}`, import.meta.url));
}

export function lacksFrench() {
  return !existsSync(frenchPath());
}

// biome-ignore lint/suspicious/noExplicitAny: each file has its own columns
export function readReference(name: string): any[] {
  const text = readFileSync(fixturePath(`reference/${name}`), "utf8");
  return Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}

/** `npm run test:long` runs the statistical tests at full size. */
export const isLong = Boolean(process.env.LONG);
