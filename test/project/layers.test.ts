import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { projectPath } from "../support/needs.ts";

/** A folder may import only from earlier rows. biome.json is the rule; this is what it must come to. */
const LAYERS = [
  ["base"],
  ["random", "data", "slurm"],
  ["model"],
  ["monitor"],
  ["engine/jobs"],
  ["engine/programs"],
  ["engine/backends"],
  ["engine/runs"],
  ["thresholds"],
  ["study", "analysis"],
  ["report", "node"],
  ["cli", "web", "library"],
];
const FOLDERS = LAYERS.flat();
const ENTRY_POINTS = ["api.ts", "index.ts", "node-library.ts"];
const rowOf = (folder: string) => LAYERS.findIndex((row) => row.includes(folder));

/** Lints a project of one-line files under our configuration, and gives those that break the layers. */
function refused(files: Map<string, string>) {
  const cwd = scratch();
  const configuration = JSON.parse(readFileSync(projectPath("biome.json"), "utf8"));
  writeFileSync(join(cwd, "biome.json"), JSON.stringify({ ...configuration, vcs: { enabled: false } }));
  for (const [path, line] of files) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), line);
  }
  const biome = projectPath("node_modules/@biomejs/biome/bin/biome");
  const lint = [biome, "lint", "--reporter=json", "--max-diagnostics=none"];
  const { status, stdout } = spawnSync(process.execPath, lint, { cwd, encoding: "utf8", maxBuffer: 1e8 });
  expect(status).toBe(1);
  const errors = JSON.parse(stdout).diagnostics.filter(({ severity }) => severity === "error");
  return [...new Set(errors.map(({ location }) => location.path.replaceAll("\\", "/")))].sort();
}

test("every folder of src/ has a place in the layers", () => {
  const list = (folder: string) => readdirSync(projectPath(folder)).filter((name) => !name.startsWith("."));
  const entries = list("src").flatMap((name) =>
    name === "engine" ? list("src/engine").map((part) => `engine/${part}`) : name,
  );
  expect(entries.sort()).toEqual([...FOLDERS, ...ENTRY_POINTS].sort());
});

test("the lint step refuses each import that points the wrong way, and no other", () => {
  const files = new Map<string, string>();
  const wrong: string[] = [];
  const add = (folder: string, name: string, line: string, allowed: boolean) => {
    const path = `src/${folder}/${name.replace(/\W/g, "-")}.ts`;
    files.set(path, line);
    if (!allowed) wrong.push(path);
  };

  for (const from of FOLDERS) {
    const up = posix.relative(`/src/${from}`, "/src");
    for (const to of FOLDERS.filter((other) => other !== from)) {
      const allowed = rowOf(to) < rowOf(from);
      const path = posix.relative(`/src/${from}`, `/src/${to}/a.ts`);
      add(from, `value ${to}`, `import { a } from "${path}"; a();`, allowed);
      add(from, `type ${to}`, `import type { A } from "${path}"; export type B = A;`, allowed);
      add(from, `lazy ${to}`, `await import("${path}");`, allowed);
      add(`${from}/deeper`, `detour ${to}`, `export { a } from "../${up}/${to}/deeper/a.ts";`, allowed);
    }
    for (const entry of ENTRY_POINTS) add(from, entry, `export { a } from "${up}/${entry}";`, false);
    add(from, "platform", 'export { a } from "#platform";', false);
    add(from, "built in", 'export { a } from "node:fs";', from === "node" || from === "cli");
    add(from, "built in, bare", 'export { a } from "fs";', false);
  }
  expect(refused(files)).toEqual(wrong.sort());
});
