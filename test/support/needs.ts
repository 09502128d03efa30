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

export function sharedPath(path: string) {
  return fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
}

export function lacksShared() {
  return lacks("../shared", existsSync(sharedPath("reference")));
}

// biome-ignore lint/suspicious/noExplicitAny: each file has its own columns
export function readReference(name: string): any[] {
  const text = readFileSync(sharedPath(`reference/${name}`), "utf8");
  return Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}
