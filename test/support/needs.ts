import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";

/** For `skipIf`: whether an optional tool or folder is absent. In CI its absence is a failure. */
export function lacks(what: string, present: boolean) {
  if (!present && process.env.CI) throw new Error(`CI needs ${what}`);
  return !present;
}

export function lacksCommand(name: string) {
  return lacks(name, spawnSync("sh", ["-c", 'command -v "$0"', name]).status === 0);
}

export function fixturePath(path: string) {
  return fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));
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
